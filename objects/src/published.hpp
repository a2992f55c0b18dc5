#pragma once

#include <condition_variable>
#include <map>
#include <thread>

#include <wirecall/objects/directory.hpp>

#include "exceptions.hpp"
#include "message.hpp"

namespace wirecall::detail {

/// One published object. Its code runs only inside a `Visit`, so that unpublishing can wait for it.
class Offer : public Reflection {
 public:
  explicit Offer(Reflection reflection) : Reflection{std::move(reflection)} { complete(); }

  class Visit {
   public:
    /// Throws if the object has been withdrawn.
    explicit Visit(Offer& offer);
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit();

   private:
    Offer& offer_;
  };

  /// Waits for the visits of other threads.
  void withdraw();

 private:
  std::mutex mutex_;
  std::condition_variable visit_ended_;
  std::vector<std::thread::id> visitors_;
  bool is_withdrawn_ = false;
};

/// What the names of a service's types begin with.
std::string type_stem_of(const std::string& service);
/// The indices of what a method's Out has, as `Invocation::write` counts.
std::vector<std::size_t> places_in_out(const Method& method);

/// All that is offered under one name at one time. It never changes.
struct Offers {
  Offers(std::vector<std::shared_ptr<Offer>> all, Exceptions::List registered, const std::string& service);

  struct Entry {
    Offer* offer;
    const Method* method;
    std::vector<std::size_t> places_in_out;
  };

  std::vector<std::shared_ptr<Offer>> objects;
  Exceptions::List exceptions;
  std::map<cdr::detail::MemberId, Entry> methods;
  std::vector<std::string> interfaces;
  /// The types that an IDL interface of those methods would imply.
  std::shared_ptr<const xtypes::Type> request;
  std::shared_ptr<const xtypes::Type> reply;
};

/// The offers of a service as they are now. Any thread may call it.
class CurrentOffers {
 public:
  explicit CurrentOffers(std::shared_ptr<const Offers> offers) : offers_{std::move(offers)} {}

  std::shared_ptr<const Offers> get() const {
    const std::scoped_lock lock{mutex_};
    return offers_;
  }
  void set(std::shared_ptr<const Offers> offers) {
    const std::scoped_lock lock{mutex_};
    offers_.swap(offers);
  }

 private:
  mutable std::mutex mutex_;
  std::shared_ptr<const Offers> offers_;
};

/// The service of the objects under one name.
class Published final : public dds::rpc::ServiceEndpoint {
 public:
  /// `name` is absolute.
  Published(const std::string& name, const DirectorySettings& settings,
            const std::shared_ptr<CurrentOffers>& offers);

  /// Serves and announces these from now on.
  void change(std::shared_ptr<const Offers> offers) const;
  const std::shared_ptr<CurrentOffers>& offers() const { return offers_; }

 private:
  std::shared_ptr<CurrentOffers> offers_;
};

}  // namespace wirecall::detail
