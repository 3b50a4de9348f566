#pragma once

#include <array>
#include <chrono>
#include <exception>

#include "linalg/dispatch.hpp"
#include "linalg/vector.hpp"

namespace innerpath::core {

/// The threads that a solve will use: one inside the caller's own parallel region or after a fork, and never
/// more than there are processors. A request of 0 means OpenMP's default, within a container's quota.
int usable_threads(int requested);

/// Runs the parts of a task on OpenMP threads, for as long as that pays.
///
/// On a busy machine each join can wait a whole time slice for a thread that is not running, which makes
/// two threads many times slower than one. So a team counts what it has saved and lost, and while it is
/// behind, it runs the same parts one after another. The results are the same bits either way.
class Team {
 public:
  /// What one entry of a plain pass over a few vectors costs, in multiplications.
  static constexpr double kPass = 4;

  explicit Team(int size = 1) : size_(size) {
    if (size > 1) formed_ = std::chrono::steady_clock::now();
  }

  int size() const { return size_; }

  /// Starts the threads, which run() would otherwise do, and returns how many there are. Where the system
  /// refuses some, the others take their parts.
  int start();

  /// Calls body(part) for each part in [0, size()). The body must not throw.
  template <class Body>
  void run(const Body& body) {
    run(&body, [](const void* erased, int part) { (*static_cast<const Body*>(erased))(part); });
  }

  /// `work` is in multiplications. The hint keeps the threads' code out of a small solve's way.
  bool is_worth_sharing(Index count, double work) const {
    constexpr double kWorthWaking = 1e5;
    return __builtin_expect(static_cast<long>(size_ > 1 && count >= size_ && work >= kWorthWaking), 0) != 0;
  }

  /// As run(), for a body that may throw. The exception of the earliest part is thrown on.
  template <class Body>
  void run_guarded(const Body& body) {
    std::vector<std::exception_ptr> faults(size_);
    run([&](int part) {
      try {
        body(part);
      } catch (...) {
        faults[part] = std::current_exception();
      }
    });
    for (const std::exception_ptr& fault : faults) {
      if (fault) std::rethrow_exception(fault);
    }
  }

  /// Calls body(begin, end) on equal shares of [0, count), or on all of it at once if `work`, in
  /// multiplications, would not repay waking the threads.
  template <class Body>
  void share(Index count, double work, const Body& body) {
    if (!is_worth_sharing(count, work)) return dispatched(body, Index{0}, count);
    run([&](int part) { dispatched(body, edge(count, part, size_), edge(count, part + 1, size_)); });
  }

  /// The same for a body with a result. The shares' results are joined in their order.
  template <class Body, class Join>
  auto reduce(Index count, double work, const Body& body, const Join& join) {
    if (!is_worth_sharing(count, work)) return dispatched(body, Index{0}, count);
    std::array<decltype(body(0, 0)), kMostResults> results{};
    const int parts = std::min(size_, kMostResults);
    run([&](int part) {
      if (part < parts)
        results[part] = dispatched(body, edge(count, part, parts), edge(count, part + 1, parts));
    });
    for (int part = 1; part < parts; ++part) results[0] = join(results[0], results[part]);
    return results[0];
  }

  /// Calls body(k) for each k in [first, last). `cost` is the multiplications in one call.
  template <class Body>
  void for_each(Index first, Index last, double cost, const Body& body) {
    share(last - first, cost * (last - first), [first, body](Index begin, Index end) {
      for (Index k = first + begin; k < first + end; ++k) body(k);
    });
  }

  /// The sum of term(k) over [first, last).
  template <class Term>
  double sum(Index first, Index last, double cost, const Term& term) {
    return reduce(
        last - first, cost * (last - first),
        [first, term](Index begin, Index end) { return sum_over(first + begin, first + end, term); },
        [](double a, double b) { return a + b; });
  }

  /// Calls body(k, sums) for each k in [0, count). It adds to any entries of `sums`, and all of that reaches
  /// `out`. Shared only as far as make_room() has been called for that length.
  template <class Body>
  void scatter(Index count, double work, MutableView out, const Body& body) {
    const auto by_range = [body](Index begin, Index end, MutableView sums) {
      for (Index k = begin; k < end; ++k) body(k, sums);
    };
    // Each further part costs two passes over its own sums.
    const int parts = std::min({size_, kMostScatterers, static_cast<int>(work / (2.0 * length(out) + 1))});
    if (parts < 2 || !is_worth_sharing(count, work) || spare_.size() < out.size() * (parts - 1))
      return dispatched(by_range, Index{0}, count, out);
    const auto sums_of = [&](int part) {
      return part == 0 ? out : MutableView(spare_).subspan((part - 1) * out.size(), out.size());
    };
    run([&](int part) {
      if (part >= parts) return;
      if (part > 0) core::fill(sums_of(part), 0);
      dispatched(by_range, edge(count, part, parts), edge(count, part + 1, parts), sums_of(part));
    });
    for (int part = 1; part < parts; ++part)
      for_each(0, length(out), kPass, [out, sums = sums_of(part)](Index k) { out[k] += sums[k]; });
  }

  // The functions of vector.hpp, shared.
  void fill(MutableView a, double value) {
    in_pieces(length(a), [=](Index first, Index count) { core::fill(a.subspan(first, count), value); });
  }
  void copy(View from, MutableView to) {
    in_pieces(length(from),
              [=](Index first, Index count) { core::copy(from.subspan(first, count), to.subspan(first)); });
  }
  void add_scaled(MutableView y, double factor, View x) {
    in_pieces(length(y), [=](Index first, Index count) {
      core::add_scaled(y.subspan(first, count), factor, x.subspan(first));
    });
  }
  double dot(View a, View b) { return is_long(length(a)) ? shared_dot(a, b) : core::dot(a, b); }
  double largest(View a) { return is_long(length(a)) ? shared_largest(a) : core::largest(a); }

  void make_room(std::size_t sums) { spare_.resize(sums * (std::min(size_, kMostScatterers) - 1)); }

 private:
  static constexpr int kMostScatterers = 4;
  static constexpr int kMostResults = 32;

  static Index edge(Index count, int part, int parts) {
    return static_cast<Index>(std::int64_t{count} * part / parts);
  }
  bool is_long(Index count) const { return is_worth_sharing(count, 2.0 * count); }
  template <class Body>
  void in_pieces(Index count, const Body& body) {
    if (!is_long(count)) return body(0, count);
    run([&](int part) {
      body(edge(count, part, size_), edge(count, part + 1, size_) - edge(count, part, size_));
    });
  }
  double shared_dot(View a, View b);
  double shared_largest(View a);
  void run(const void* body, void (*call)(const void*, int));

  int size_;
  Vector spare_;
  int started_ = 0;
  double seconds_saved_ = 0;
  std::chrono::steady_clock::time_point formed_;
};

}  // namespace innerpath::core
