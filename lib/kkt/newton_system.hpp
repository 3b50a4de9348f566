#pragma once

#include <optional>
#include <string>

#include "kkt/assembly.hpp"
#include "kkt/eliminated_cones.hpp"
#include "kkt/form.hpp"
#include "kkt/refinement.hpp"
#include "linalg/factorisation.hpp"
#include "model/program.hpp"

namespace innerpath::core {

/// The diagonal that keeps a variable, or a row's dual, where it is.
inline constexpr double kRigidDiagonal = 1e30;

/// Rows of the Newton matrix that the cones have filled, in place of the Jacobian's.
struct ScaledRows {
  View curved{};  // on the Jacobian's first slots; empty for the slopes as they are
  /// On the pattern of the cones' blocks, and empty for zeros. Any scalings of EliminatedCones follow.
  View conic{};
};

/// The one matrix that every method solves with:
///
///   [ sum_i weight[i] H_i + diag(d_x)      J'     ]
///   [ J                               -diag(d_r)  ]
///
/// d_r is 0 on an equality row, which makes the solution the projected Newton step, and slack/multiplier on
/// an inequality row. The system regularises itself and refines against the matrix above. Removed variables
/// and rows take any diagonal, and their part of a solution is zero if that of the right side is.
class NewtonSystem {
 public:
  /// Orders and analyses a layout's pattern, in the cheapest form unless one is given. adopt() must follow.
  /// `blocks` is what the cones declare: for each of their rows, the earlier nodes that it has entries in.
  /// If the deadline cuts the ordering short, nothing is analysed: factorise() fails, and no program fits.
  NewtonSystem(const Layout& layout, const Pattern& blocks, FactorisationSettings settings, int threads,
               const Deadline& deadline, std::optional<Condensing> form = {}, const Plan* last = nullptr);
  /// Both steps.
  NewtonSystem(const Program& program, const Pattern& blocks, FactorisationSettings settings,
               const Deadline& deadline, std::optional<Condensing> form = {})
      : NewtonSystem(program.layout(), blocks, std::move(settings), program.threads(), deadline, form) {
    adopt(program, deadline);
  }
  explicit NewtonSystem(const Program& program, std::optional<Condensing> form = {})
      : NewtonSystem(program, {}, {}, {}, form) {}
  NewtonSystem(const NewtonSystem&) = delete;
  NewtonSystem& operator=(const NewtonSystem&) = delete;

  /// Binds to the program of the layout that was analysed.
  void adopt(const Program& program, const Deadline& deadline);
  /// Starts afresh on another program, which must outlive the calls below. False, and nothing changes, unless
  /// the analysis serves it too.
  bool bind(const Program& program, const Pattern& blocks, const FactorisationSettings& settings,
            const Deadline& deadline);
  /// The same for a program that differs from the last only in its vectors. It keeps the factor too.
  bool resume(const Program& program, const FactorisationSettings& settings, const Deadline& deadline);
  /// Where the entries of a cone's row begin in ScaledRows::conic, and the nodes that they are in.
  Index block_start(Index row) const {
    return pairs_.start[variables_ + row] - pairs_.start[variables_ + program_->first_conic_row()];
  }
  std::span<const Index> block_row(Index row) const { return pairs_.row(variables_ + row); }
  const EliminatedCones& eliminated() const { return eliminated_; }
  /// For the analysis of a problem that has grown or shrunk.
  const Plan& plan() const { return plan_; }

  /// Drops what earlier matrices taught it about regularisation and precision.
  void forget();

  /// `weight` has m + 1 entries, the objective's last; `diagonal` is [d_x; d_r]. None is negative.
  /// J and H_i are those of `at`, but for the `scaled` rows. Those two must stay unchanged until the last
  /// solve. False if the data are not finite, or if the deadline passes during a long factorisation.
  bool factorise(const Evaluation& at, View weight, View diagonal, ScaledRows scaled = {});
  /// The same for a program without cones, but the factor in hand serves if the rows are linear and it is of
  /// this diagonal, with the objective's weight of 1. Only solve_roughly() may follow.
  bool factorise_if_changed(const Evaluation& at, View weight, View diagonal);

  /// Solves as accurately as refinement can. Returns the residual relative to the right side.
  double solve(View right, MutableView solution);
  /// One pass through the factor, with no refinement.
  void solve_roughly(View right, MutableView solution);
  /// Improves a solution until it is as accurate as asked, and returns the error as a multiple of that. If it
  /// ends far short, the matrix is factorised again: with other proximal terms, or in extended precision.
  double refine(View right, MutableView solution, Accuracy accuracy);

  /// out = the matrix above, times `in`.
  void multiply(View in, MutableView out) const;

  /// Of the last refine(); none means that the solution is unchanged.
  int refinement_steps() const { return refinement_steps_; }
  double refinement_error() const { return refinement_error_; }
  int factorisations() const { return factorisations_; }
  /// Roughly how many solves take as long as one factorisation.
  double solves_per_factorisation() const;
  /// The form, the ordering and the size of the factor, for the log.
  std::string describe() const;

 private:
  Factorisation& factor() { return is_extended_ ? *extended_ : *factor_; }
  const Pattern& factor_pairs() const { return eliminated_.empty() ? pairs_ : merged_pairs_; }
  /// In the factor, of each entry of pairs_.
  const Indices& places() const { return eliminated_.empty() ? factor_->places() : merged_places_; }
  void place_schur_complements();
  void place_hessians(const Layout& layout, Buffer<Index> in_pairs);
  void analyse_extended_precision(const Structure& structure);
  void attach(const Program& program, const Deadline& deadline);
  void assemble(MutableView values);
  bool factorise_regularised();
  bool try_harder(int attempt);
  double refine(View right, MutableView solution, Accuracy accuracy, double usable);
  /// Calls visit(first row, last row, values) on the curved, the linear and the conic rows. The values are
  /// those of the entries of pairs_, from that first row on.
  template <class Visit>
  void for_each_part(const Visit& visit) const;

  const Program* program_ = nullptr;
  Index variables_;
  EliminatedCones eliminated_;
  Pattern pairs_;  // the entries off the diagonal: those of the Hessian, then those of the rows
  // These three serve only beside eliminated cones.
  Pattern merged_pairs_;
  Indices merged_places_;
  Vector kept_linear_;  // the linear rows' values, without those of matrix variables
  Plan plan_;
  FactorisationSettings settings_;
  Deadline deadline_;
  std::unique_ptr<Factorisation> factor_;
  std::unique_ptr<Factorisation> extended_;  // if it is affordable
  bool is_extended_ = false;
  HessianAssembly hessians_;
  Indices removed_;  // stacked
  Regularisation regularisation_;
  Refinement refinement_;

  // The matrix in hand.
  const Evaluation* at_ = nullptr;
  ScaledRows scaled_;
  Buffer<double> weight_;
  Buffer<double> diagonal_;  // signed, and with the Hessian's
  Buffer<double> regularised_;
  Buffer<double> kept_diagonal_;  // as given, while factorise_if_changed() may keep the factor
  int factorisations_ = 0;
  int refinement_steps_ = 0;
  double refinement_error_ = 0;
  int attempts_ = 0;  // to improve on the present matrix's factor
  int setbacks_ = 0;
};

}  // namespace innerpath::core
