#pragma once

#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/schedule.hpp"
#include "linalg/supernodal/subtrees.hpp"
#include "linalg/threads.hpp"

namespace innerpath::core {

/// Throws Error(too_large) before it takes more memory than there is.
std::unique_ptr<Factorisation> analyse_supernodal(const Structure& structure);

/// L D L' of a quasi-definite matrix, without pivoting. On a positive definite matrix this is the Cholesky
/// factorisation.
///
/// A pivot that cancellation has left with no correct digit, or with the wrong sign, is repaired. That
/// changes the matrix by a term of low rank, which refinement takes out again.
class SupernodalLdl : public Factorisation {
 public:
  SupernodalLdl(std::shared_ptr<const Symbolic> symbolic, const Signs& signs,
                const Kernels& kernels = available_kernels()[0]);

  std::optional<MutableView> clear() override;
  const Indices& places() const override;
  bool factorise(View diagonal) override;
  void solve(View right, MutableView solution) override;
  Cost cost() const override { return symbolic_.cost; }
  Index repaired_pivots() const override;
  std::string name() const override { return "supernodal"; }
  void set_threads(int threads) override;
  std::unique_ptr<Factorisation> in_extended_precision(const Structure& structure) const override;

 private:
  struct Workspace : Scratch {
    bool is_late = false;
  };
  /// One thread's part in a solve.
  struct Sweep {
    Buffer<double> x;
    Vector below;
  };

  void divide_work(int threads);
  Team& widest_team() { return team_.size() > subtree_team_.size() ? team_ : subtree_team_; }
  template <class Place>
  void load(const Places<Place>& places, View diagonal);

  template <class Place>
  void eliminate_thin_columns(const Place* targets);
  template <class Place>
  void eliminate_part(const TreePart& part, const Place* targets, Workspace& work);
  template <class Place, class Count>
  void eliminate_run(const ThinRun& run, Count below, Count own, const Place* targets, Workspace& work);
  template <class Place>
  void update_top(const Crossing& crossing, const Place* targets);
  bool is_late(Index panel, Workspace& work) const;
  bool factorise_panels();
  void factorise_alone(Index panel, Workspace& work);
  void factorise_together(Index panel);
  void gather_updates(Index panel, Range rows, Workspace& work);
  Block block_of(Index k) {
    const Panel& panel = symbolic_.panels[k];
    return {values_.data() + panel.values, panel.height, panel.width, symbolic_.rows_of(panel),
            panel.is_diagonal};
  }
  void sweep_forward(const TreePart& part, Sweep& sweep);
  void sweep_backward(const TreePart& part, Sweep& sweep, MutableView solution);

  std::shared_ptr<const Symbolic> shared_symbolic_;
  const Symbolic& symbolic_;
  Schedule schedule_;
  Subtrees subtrees_;
  int threads_ = 0;
  Team team_;          // for the schedule
  Team subtree_team_;  // for the subtrees
  Signs sign_;         // of each column
  Kernels kernels_;
  Buffer<double> values_;
  Vector pivot_;
  Vector magnitude_;  // of all that was summed into each pivot

  std::vector<Workspace> workspaces_;
  std::vector<Sweep> sweeps_;
};

}  // namespace innerpath::core
