#pragma once

#include <optional>
#include <vector>

#include <wirecall/rtps/detail/locator.hpp>

namespace wirecall::discovery {

/// Of the locators that a peer announces, the one to send to: at the address that we have heard it from if
/// possible, since that network is known to join us, and on loopback only if it has no other.
std::optional<rtps::Locator> choose_locator(const std::vector<rtps::Locator>& announced,
                                            const rtps::Locator& heard_from);

/// Which of a participant's addresses we send to, and which to try when that one gives no answer.
class Path {
 public:
  /// Takes a new list, and keeps the present address if it is still there. False if none is of use.
  bool update(const std::vector<rtps::Locator>& announced, const rtps::Locator& heard_from);

  /// Adds what another copy of the same announcement has, which may have come through another interface.
  void add(const std::vector<rtps::Locator>& announced);

  const std::vector<rtps::Locator>& candidates() const { return candidates_; }
  const rtps::Locator& current() const { return current_; }
  bool has_choice() const { return candidates_.size() > 1; }

  /// The participant has not answered. `heard_from` is given if it was heard all the same.
  void try_another(const std::optional<rtps::Locator>& heard_from);
  /// It has answered. The first time after a move that may have been by the address before.
  void confirm();
  /// Whether it should be checked again soon.
  bool is_unsure() const { return confirmations_owed_ != 0; }
  void doubt() { confirmations_owed_ = 2; }
  unsigned failures() const { return failures_; }

 private:
  std::vector<rtps::Locator> candidates_;
  rtps::Locator current_;
  std::size_t cursor_ = 0;
  unsigned failures_ = 0;
  unsigned confirmations_owed_ = 1;
};

}  // namespace wirecall::discovery
