#pragma once

#include <iterator>
#include <limits>
#include <memory>
#include <vector>

#include <wirecall/dds/sample.hpp>

// The sample containers of DDS-RPC 7.11.1.4.19 to 7.11.1.4.21.
namespace dds {

inline constexpr std::size_t LENGTH_UNLIMITED = std::numeric_limits<std::size_t>::max();

template <class T>
class SampleIterator {
 public:
  using iterator_category = std::random_access_iterator_tag;
  using value_type = SampleRef<T>;
  using reference = SampleRef<T>;
  using pointer = Sample<T>*;
  using difference_type = std::ptrdiff_t;

  SampleIterator() = default;
  explicit SampleIterator(Sample<T>* position) : position_{position} {}

  reference operator*() const { return *position_; }
  pointer operator->() const { return position_; }
  reference operator[](difference_type steps) const { return position_[steps]; }

  SampleIterator& operator+=(difference_type steps) {
    position_ += steps;
    return *this;
  }
  SampleIterator& operator-=(difference_type steps) { return *this += -steps; }
  SampleIterator& operator++() { return *this += 1; }
  SampleIterator& operator--() { return *this -= 1; }
  SampleIterator operator++(int) { return SampleIterator{position_++}; }
  SampleIterator operator--(int) { return SampleIterator{position_--}; }

  friend SampleIterator operator+(SampleIterator it, difference_type steps) { return it += steps; }
  friend SampleIterator operator+(difference_type steps, SampleIterator it) { return it += steps; }
  friend SampleIterator operator-(SampleIterator it, difference_type steps) { return it -= steps; }
  friend difference_type operator-(SampleIterator a, SampleIterator b) { return a.position_ - b.position_; }
  friend auto operator<=>(SampleIterator, SampleIterator) = default;

 private:
  Sample<T>* position_ = nullptr;
};

/// The samples of one `take` or `read`. The loan ends by itself, and may outlive the reader.
template <class T>
class LoanedSamples {
 public:
  using value_type = SampleRef<T>;
  using iterator = SampleIterator<T>;

  LoanedSamples() = default;
  explicit LoanedSamples(std::vector<Sample<T>> samples) : samples_{std::move(samples)} {}
  LoanedSamples(LoanedSamples&&) noexcept = default;
  LoanedSamples& operator=(LoanedSamples&&) noexcept = default;

  iterator begin() const { return iterator{samples_.data()}; }
  iterator end() const { return iterator{samples_.data() + samples_.size()}; }
  value_type operator[](std::size_t index) const { return samples_[index]; }
  std::size_t size() const { return samples_.size(); }
  bool empty() const { return samples_.empty(); }

  /// Ends the loan early.
  void return_loan() { samples_ = std::vector<Sample<T>>{}; }

 private:
  // Like a span, a const loan still refers to samples that can be moved from.
  mutable std::vector<Sample<T>> samples_;
};

/// A loan that can be copied. It ends with the last copy.
template <class T>
class SharedSamples {
 public:
  using value_type = SampleRef<T>;
  using iterator = SampleIterator<T>;

  SharedSamples(LoanedSamples<T>&& loan = {}) : loan_{std::make_shared<LoanedSamples<T>>(std::move(loan))} {}
  // Declared so that a move is a copy, and leaves no null behind.
  SharedSamples(const SharedSamples&) = default;
  SharedSamples& operator=(const SharedSamples&) = default;

  iterator begin() const { return loan_->begin(); }
  iterator end() const { return loan_->end(); }
  value_type operator[](std::size_t index) const { return (*loan_)[index]; }
  std::size_t size() const { return loan_->size(); }
  bool empty() const { return loan_->empty(); }

 private:
  std::shared_ptr<const LoanedSamples<T>> loan_;
};

}  // namespace dds
