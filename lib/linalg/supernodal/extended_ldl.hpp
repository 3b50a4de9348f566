#pragma once

#include "linalg/supernodal/symbolic.hpp"

namespace innerpath::core {

/// Null if the factor is too large for it. `symbolic` may be null; otherwise it is shared.
std::unique_ptr<Factorisation> analyse_extended(const Structure& structure,
                                                std::shared_ptr<const Symbolic> symbolic);

/// The supernodal factorisation in pairs of doubles, good to about 30 digits. It needs next to no
/// regularisation in any order of elimination, and costs ten to thirty times as much.
class ExtendedLdl : public Factorisation {
 public:
  /// Reserves its memory, but touches none of it before the first factorisation. Places must be narrow.
  /// It hands them out only if it `shares_places` with a SupernodalLdl.
  ExtendedLdl(std::shared_ptr<const Symbolic> symbolic, const Signs& signs, bool shares_places);

  std::optional<MutableView> clear() override;
  const Indices& places() const override { return pairs_.empty() ? places_.pairs : Factorisation::places(); }
  bool factorise(View diagonal) override;
  void solve(View right, MutableView solution) override;
  Cost cost() const override { return symbolic_.cost; }
  Index repaired_pivots() const override { return repaired_; }
  std::string name() const override { return "extended precision"; }

  /// An array of unevaluated sums high + low, laid out for vector instructions.
  struct Pairs {
    double* high;
    double* low;
  };

 private:
  void eliminate(Index column, Index first, Index count);
  void eliminate_thin_columns();
  void factorise_panel(Index panel);

  std::shared_ptr<const Symbolic> shared_symbolic_;
  const Symbolic& symbolic_;
  const Places<Index>& places_;
  Signs sign_;  // of each column
  Index repaired_ = 0;
  Buffer<double> store_;
  Buffer<Index> position_;
  Pairs values_;  // with each pivot on the diagonal
  Pairs work_;
};

}  // namespace innerpath::core
