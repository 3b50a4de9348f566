#pragma once

#include <memory>
#include <numeric>
#include <optional>
#include <string>

#include "linalg/deadline.hpp"
#include "linalg/factorisation_settings.hpp"
#include "linalg/ordering.hpp"

namespace innerpath::core {

/// A place among the entries of a factor, which can outnumber an Index.
using Offset = std::int64_t;

/// The sign of each node's pivot, 1 or -1.
using Signs = std::vector<std::int8_t>;

/// `positive` ones, then minus ones.
Signs leading_signs(Index size, Index positive);

/// What all matrices of one analysis share. Each is symmetric and quasi-definite: positive definite on the
/// nodes of sign 1 and negative definite on the others, so that any order of elimination has those pivots.
/// The references need to last only for the analysis.
struct Structure {
  const Pattern& pairs;  // each off-diagonal entry once, in either triangle
  const Signs& signs;
  const Ordering& ordering;
  /// Memory that the caller will still need beside the factor. It counts towards a refusal.
  double other_bytes = 0;
};

struct Cost {
  double entries;  // of the factor
  double flops;    // of one factorisation
};

/// The seam between a matrix and the code that factorises it. An object is one analysis and its last factor.
class Factorisation : public ArenaAllocated {
 public:
  /// For one that takes the values of `pairs` entries in their order.
  explicit Factorisation(Index pairs) : pairs_(pairs), in_order_(pairs) {
    std::iota(in_order_.begin(), in_order_.end(), 0);
  }
  Factorisation(const Factorisation&) = delete;
  Factorisation& operator=(const Factorisation&) = delete;
  virtual ~Factorisation() = default;

  /// Begins a matrix: returns zeros, to which the caller adds entry p of Structure::pairs at places()[p].
  /// Where it can, a factorisation offers the factor's own storage. Nothing if the deadline passes first.
  virtual std::optional<MutableView> clear() {
    fill(pairs_, 0);
    return pairs_;
  }
  virtual const Indices& places() const { return in_order_; }
  /// Completes that matrix and factorises it. False if the factor is not finite, or if the deadline cut a
  /// long factorisation short. A pivot that rounding has destroyed may be replaced, so the caller refines its
  /// solutions.
  virtual bool factorise(View diagonal) = 0;
  virtual void solve(View right, MutableView solution) = 0;
  virtual Cost cost() const = 0;

  /// Of the last factorisation. None means that the matrix is quasi-definite with the given signs.
  virtual Index repaired_pivots() const = 0;
  /// For the log.
  virtual std::string name() const = 0;
  /// May allocate.
  virtual void set_threads(int /*threads*/) {}
  void set_deadline(const Deadline& deadline) { deadline_ = deadline; }

  /// A factorisation of the same structure and places in about 30 digits, or null if that would cost too
  /// much.
  virtual std::unique_ptr<Factorisation> in_extended_precision(const Structure& structure) const;

 protected:
  Deadline deadline_;
  Vector pairs_;

 private:
  Indices in_order_;
};

/// A kind of factorisation that has state of its own and lives outside this library, as MUMPS does.
class Backend {
 public:
  virtual ~Backend() = default;
  virtual std::unique_ptr<Factorisation> analyse(const Structure& structure) = 0;
};

/// Analyses for the chosen kind, on one thread until told otherwise.
/// Throws Error(too_large) if the factor cannot fit.
std::unique_ptr<Factorisation> analyse(const Structure& structure,
                                       const FactorisationSettings& settings = {});

/// Throws Error(too_large) unless `bytes` more, for a factor of `entries`, fit in this process's memory.
void require_room(double entries, double bytes);

}  // namespace innerpath::core
