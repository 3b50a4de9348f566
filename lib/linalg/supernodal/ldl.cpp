#include "linalg/supernodal/ldl.hpp"

#include "linalg/dispatch.hpp"

#include "linalg/supernodal/extended_ldl.hpp"

namespace innerpath::core {
namespace {

// Sharing a panel costs two barriers, which this many multiplications repay.
constexpr double kWorthBarriers = 1e5;
// The clock is read before a panel of this many multiplications, and after clearing this many values.
constexpr double kWorthClock = 1e7;
constexpr Offset kClearedAtOnce = 1 << 25;

}  // namespace

std::unique_ptr<Factorisation> analyse_supernodal(const Structure& structure) {
  constexpr double kVectors = 5;  // of the matrix's size, in the factor and a workspace
  const double entries = structure.ordering.nonzeros;
  const double others = structure.other_bytes + kVectors * sizeof(double) * structure.pairs.rows();
  require_room(entries, entries * sizeof(double) +
                            Symbolic::least_bytes(structure.pairs, structure.ordering) + others);
  auto symbolic = std::make_shared<const Symbolic>(structure.pairs, structure.ordering);
  // Now the zeros that the panels store are known too.
  require_room(entries, static_cast<double>(symbolic->value_count) * sizeof(double) + others);
  return std::make_unique<SupernodalLdl>(std::move(symbolic), structure.signs);
}

SupernodalLdl::SupernodalLdl(std::shared_ptr<const Symbolic> symbolic, const Signs& signs,
                             const Kernels& kernels)
    : Factorisation(symbolic->wide_pairs()),
      shared_symbolic_(std::move(symbolic)),
      symbolic_(*shared_symbolic_),

      sign_(symbolic_.permuted(signs)),
      kernels_(kernels),
      values_(symbolic_.value_count),
      pivot_(symbolic_.size()),
      magnitude_(symbolic_.size()) {
  SupernodalLdl::set_threads(1);
}

std::unique_ptr<Factorisation> SupernodalLdl::in_extended_precision(const Structure& structure) const {
  return analyse_extended(structure, shared_symbolic_);
}

void SupernodalLdl::set_threads(int threads) {
  if (threads != threads_) divide_work(threads);
  team_ = Team(schedule_.threads());
  subtree_team_ = Team(length(sweeps_));
}

/// Changes nothing if memory runs out.
void SupernodalLdl::divide_work(int threads) {
  Schedule schedule(symbolic_, threads);
  Subtrees subtrees(symbolic_, sign_, threads);
  std::vector<Sweep> sweeps(std::max(1, length(subtrees.shares)));
  for (Sweep& sweep : sweeps) {
    sweep.x.resize(symbolic_.size() + kOverread);
    sweep.below.resize(symbolic_.tallest + kOverread);
  }
  const Index width = std::min(Symbolic::kPanelWidth, symbolic_.tallest);
  std::vector<Workspace> workspaces(std::max(schedule.threads(), length(sweeps)));
  for (Workspace& work : workspaces) {
    work.position.resize(symbolic_.panels.empty() ? 0 : symbolic_.size());
    work.packed.resize(static_cast<std::size_t>(width) * (width + kOverread));
    work.pivots = {sign_.data(), magnitude_.data(), pivot_.data()};
  }
  schedule_ = std::move(schedule);
  subtrees_ = std::move(subtrees);
  sweeps_ = std::move(sweeps);
  workspaces_ = std::move(workspaces);
  threads_ = threads;
}

Index SupernodalLdl::repaired_pivots() const {
  Index repaired = 0;
  for (const Workspace& work : workspaces_) repaired += work.pivots.repaired;
  return repaired;
}

bool SupernodalLdl::factorise(View diagonal) {
  for (Workspace& work : workspaces_) {
    work.pivots.repaired = 0;
    work.is_late = false;
  }

  std::visit(
      [&](const auto& places) {
        this->load(places, diagonal);
        this->eliminate_thin_columns(places.targets.data());
      },
      symbolic_.places);
  return factorise_panels() && widest_team().largest(pivot_) < kInfinity;
}

/// Places of 64 bits are not handed out, so there the entries come by way of the base class.
const Indices& SupernodalLdl::places() const {
  const auto* narrow = std::get_if<Places<Index>>(&symbolic_.places);
  return narrow != nullptr ? narrow->pairs : Factorisation::places();
}

std::optional<MutableView> SupernodalLdl::clear() {
  for (Offset first = 0; first < symbolic_.value_count; first += kClearedAtOnce) {
    if (first > 0 && deadline_.has_passed()) return std::nullopt;
    double* values = values_.data() + first;
    const auto count = static_cast<Index>(std::min(kClearedAtOnce, symbolic_.value_count - first));
    widest_team().fill({values, static_cast<std::size_t>(count)}, 0);
  }
  return pairs_.empty() ? MutableView(values_) : Factorisation::clear();
}

template <class Place>
void SupernodalLdl::load(const Places<Place>& places, View diagonal) {
  double* values = values_.data();
  for (Index p = 0; p < length(pairs_); ++p) values[places.pairs[p]] = pairs_[p];
  widest_team().share(symbolic_.size(), Team::kPass * symbolic_.size(), [&](Index begin, Index end) {
    for (Index column = begin; column < end; ++column) {
      const double value = diagonal[symbolic_.node[column]];
      values[places.diagonal[column]] = value;
      magnitude_[column] = std::abs(value);
    }
  });
}

template <class Place>
void SupernodalLdl::eliminate_thin_columns(const Place* targets) {
  if (!subtrees_.shares.empty()) {
    subtree_team_.run([&](int part) { eliminate_part(subtrees_.shares[part], targets, workspaces_[part]); });
  }
  for (const TreePart& part : subtrees_.shares) {
    for (const Crossing& crossing : part.crossings) update_top(crossing, targets);
  }
  eliminate_part(subtrees_.top, targets, workspaces_[0]);
}

template <class Place>
void SupernodalLdl::eliminate_part(const TreePart& part, const Place* targets, Workspace& work) {
  dispatched([&] {
    for (const ThinRun& run : part.thin) {
      if (run.own < run.below) {
        eliminate_run(run, run.below, run.own, targets, work);
      } else {
        unrolled_column(run.below, [&](auto below) { eliminate_run(run, below, below, targets, work); });
      }
    }
  });
}

/// Leaves out the updates of the top, which other threads reach too.
template <class Place, class Count>
void SupernodalLdl::eliminate_run(const ThinRun& run, Count below, Count own, const Place* targets,
                                  Workspace& work) {
  double* values = values_.data();
  double* magnitude = magnitude_.data();
  double* entries = values + symbolic_.structure.start[run.begin];
  const Index* row = symbolic_.structure.index.data() + (entries - values);
  const Place* target = targets + run.targets;
  const bool cancels = run.cancels;
  for (Index column = run.begin; column < run.end; ++column, entries += below + 1, row += below + 1) {
    const double inverse = entries[0] = 1 / work.pivots.accept(column, entries[0]);
    std::array<double, Symbolic::kLongestThin> given;
    for (Index p = 0; p < below; ++p) given[p] = entries[p + 1];

    for (Index p = 0; p < own; ++p) {
      const double multiplier = entries[p + 1] = given[p] * inverse;
      for (Index q = p; q < below; ++q) values[*target++] -= multiplier * given[q];
      if (cancels) magnitude[row[p + 1]] += std::abs(multiplier * given[p]);
    }
    target += (below - own) * (below - own + 1) / 2;
  }
}

/// Finishes a column that eliminate_part() has left.
template <class Place>
void SupernodalLdl::update_top(const Crossing& crossing, const Place* targets) {
  const Pattern& structure = symbolic_.structure;
  const Index end = structure.start[crossing.column + 1];
  const double inverse = values_[structure.start[crossing.column]];
  const Place* target = targets + crossing.targets;
  for (Index p = crossing.entry; p < end; ++p) {
    const double multiplier = values_[p] * inverse;
    magnitude_[structure.index[p]] += std::abs(multiplier * values_[p]);
    for (Index q = p; q < end; ++q) values_[*target++] -= multiplier * values_[q];
    values_[p] = multiplier;
  }
}

bool SupernodalLdl::is_late(Index panel, Workspace& work) const {
  work.is_late = work.is_late || (schedule_.work[panel] > kWorthClock && deadline_.has_passed());
  return work.is_late;
}

/// False if the deadline passes first.
bool SupernodalLdl::factorise_panels() {
  team_.run([&](int part) {
    for (const Index panel : schedule_.subtrees[part]) {
      if (is_late(panel, workspaces_[part])) return;
      factorise_alone(panel, workspaces_[part]);
    }
  });
  for (const Workspace& work : workspaces_) {
    if (work.is_late) return false;
  }
  for (const Index panel : schedule_.top) {
    if (is_late(panel, workspaces_[0])) return false;
    if (schedule_.work[panel] > kWorthBarriers) {
      factorise_together(panel);
    } else {
      factorise_alone(panel, workspaces_[0]);
    }
  }
  return true;
}

void SupernodalLdl::factorise_alone(Index panel, Workspace& work) {
  const Panel& target = symbolic_.panels[panel];
  gather_updates(panel, {0, target.height}, work);
  kernels_.factorise(block_of(panel), {0, target.height}, work);
}

/// The first part takes the diagonal block, and the others wait for it only once
/// they have gathered their own updates.
void SupernodalLdl::factorise_together(Index panel) {
  const Panel& target = symbolic_.panels[panel];
  const int threads = schedule_.threads();
  const auto share = [&](int part, Index from) {
    const Index idle = std::max(from, target.width / 2);  // only half of the diagonal block is computed
    const auto edge = [&](int k) {
      return k == 0 ? from : std::max(target.width, idle + (target.height - idle) * k / threads);
    };
    return Range{edge(part), edge(part + 1)};
  };
  team_.run([&](int part) {
    gather_updates(panel, share(part, 0), workspaces_[part]);
    if (part == 0) kernels_.factorise(block_of(panel), {0, target.width}, workspaces_[part]);
  });
  if (target.height == target.width) return;
  team_.run(
      [&](int part) { kernels_.factorise(block_of(panel), share(part, target.width), workspaces_[part]); });
}

/// Subtracts, from some rows of a panel, the products of all earlier panels that reach it.
void SupernodalLdl::gather_updates(Index panel, Range rows, Workspace& work) {
  if (rows.begin == rows.end) return;
  const Panel& target = symbolic_.panels[panel];
  const Index* target_rows = symbolic_.rows_of(target);
  for (Index k = rows.begin; k < rows.end; ++k) work.position[target_rows[k]] = k;

  for (const Update& update : symbolic_.updates_of(panel)) {
    const Panel& source = symbolic_.panels[update.source];
    const Index* source_rows = symbolic_.rows_of(source);
    const auto first_from = [&](Index k) {
      if (k == 0 || k == target.height) return k == 0 ? update.begin : source.height;
      return static_cast<Index>(
          std::lower_bound(source_rows + update.end, source_rows + source.height, target_rows[k]) -
          source_rows);
    };
    const Range mine{first_from(rows.begin), first_from(rows.end)};
    if (mine.begin < mine.end)
      kernels_.update(block_of(update.source), mine, {update.begin, update.end}, block_of(panel), work);
  }
}

}  // namespace innerpath::core
