#pragma once

#include "linalg/sparse.hpp"

namespace innerpath::core {

/// The sums that a certificate v must cancel: each row of a matrix, times v, may have only certain signs.
/// A sum is judged against the magnitudes of its own terms, so no unit matters.
class Cancellation {
 public:
  /// A sum has cancelled when it is this share of its terms. Data that are further apart are told apart.
  static constexpr double kCancelled = 1e-12;

  struct Condition {
    bool may_be_negative = false;
    bool may_be_positive = false;
    double negligible = 0;  // a sum this small passes too
  };

  /// Starts anew, and keeps the memory.
  void clear();
  void add_term(Index entry, double coefficient);
  /// Ends the sum of the terms added since the last one.
  void close_sum(Condition condition);

  /// Zeroes the entries that make a sum fail grossly, until none does. They are noise, or v is no
  /// certificate.
  void drop_noise(MutableView v);
  /// Changes each entry by the least share of itself that cancels the failing sums. Signs and zeros stay.
  void polish(MutableView v);
  /// Whether every sum passes.
  bool holds(View v);

  /// As the last call left them.
  double sum(Index row) const { return sums_[row]; }
  double terms(Index row) const { return terms_[row]; }
  /// How far a sum is on a side where it may not be.
  double blockage(Index row) const;
  /// For each entry, the size at which it would be as large as the terms of a sum that has cancelled. The
  /// sums cannot tell an entry far below that from noise. One that is in no such sum has its own size.
  Vector sizes(View v) const;

 private:
  void evaluate(View v);
  bool fails(Index row, double share) const;
  void project(MutableView v);

  SparseMatrix matrix_;
  Array<Condition> conditions_;
  Vector sums_;
  Vector terms_;
  // For polish().
  Indices held_;  // the sums that it holds at zero
  Array<char> is_held_;
  Vector residual_;
  Vector image_;
  Vector change_;
  Vector gradient_;
  Vector direction_;
};

}  // namespace innerpath::core
