#include "conflict/conflict.hpp"

#include <random>
#include <utility>

#include "conflict/series.hpp"
#include "conflict/witnesses.hpp"
#include "linalg/error.hpp"
#include "model/cone_list.hpp"
#include "model/selection.hpp"

namespace innerpath::core {
namespace {

using Kind = Constraint::Kind;

// Reweighting goes on while it leaves at most this share of the members.
constexpr double kWorthReweighting = 0.9;
// The shares of an elastic solve's duals below which members are tried without: first what its tolerance
// leaves of the idle ones, then only the smallest.
constexpr std::array kIdleShares{1e-6, 1e-9};

/// Each member with the size of its dual in a certificate.
using Support = std::vector<std::pair<Constraint, double>>;

Constraints members_of(const Support& support) {
  Constraints members;
  for (const auto& [member, size] : support) members.push_back(member);
  return members;
}

Constraint limit_with(double dual, Index k) {
  return {dual > 0 ? Kind::lower : Kind::upper, k};
}

/// Sorted. Limits that cross have no certificate, and are the support themselves.
Support support_of(const ProblemData& problem, const Outcome& outcome) {
  const Limits limits = limits_of(problem);
  for (Index k = 0; k < length(limits.lower); ++k) {
    if (limits.lower[k] > limits.upper[k]) return {{{Kind::lower, k}, 1}, {{Kind::upper, k}, 1}};
  }
  Support support;
  const Point& certificate = outcome.point;
  for (Index k = 0; k < length(certificate.duals); ++k) {
    if (const double dual = certificate.duals[k]; dual != 0)
      support.emplace_back(limit_with(dual, k), std::abs(dual));
  }
  const ConeList cones(problem);
  const std::vector<Constraints> recognised = limits_of_recognised_cones(problem);
  for (Index c = 0; c < length(cones.cones); ++c) {
    const double size =
        largest(View(certificate.cone_duals).subspan(cones.cones[c].first, cones.cones[c].size));
    for (const Constraint member :
         c < cones.stated ? Constraints{{Kind::cone, c}} : recognised[c - cones.stated]) {
      if (size > 0) support.emplace_back(member, size);
    }
  }
  std::sort(support.begin(), support.end());
  support.erase(std::unique(support.begin(), support.end(),
                            [](const auto& a, const auto& b) { return a.first == b.first; }),
                support.end());
  return support;
}

/// Frees all limits but the members', and drops the other cones.
void keep_only(const Constraints& members, ProblemData& problem) {
  const Limits limits = limits_of(problem);
  for (Vector* side : {&problem.lower, &problem.row_lower}) fill(*side, -kInfinity);
  for (Vector* side : {&problem.upper, &problem.row_upper}) fill(*side, kInfinity);
  std::vector<Cone> cones;
  for (const Constraint member : members) {
    if (member.kind == Kind::cone) {
      cones.push_back(std::move(problem.cones[member.index]));
    } else {
      limit_in(problem, member) = (member.kind == Kind::lower ? limits.lower : limits.upper)[member.index];
    }
  }
  problem.cones = std::move(cones);
}

/// The rows and the cones of the members, and the variables that those have.
Selection needed_by(const Constraints& members, const ProblemData& problem) {
  const Index n = problem.variables();
  Array<char> is_needed(n + problem.rows());
  Selection kept;
  for (const Constraint member : members) {
    if (member.kind != Kind::cone) {
      is_needed[member.index] = 1;
      continue;
    }
    kept.cones.push_back(member.index);
    for (Index i = 0; i < problem.cones[member.index].size(); ++i)
      is_needed[problem.cones[member.index].stacked(i, n)] = 1;
  }
  for (Index row = 0; row < problem.rows(); ++row) {
    if (is_needed[n + row] == 0) continue;
    kept.rows.push_back(row);
    for (const Index j : problem.linear.pattern.row(row)) is_needed[j] = 1;
    for (const Entry& entry : problem.row_quadratic[row]) is_needed[entry.row] = is_needed[entry.column] = 1;
  }
  for (const SeparableTerm& term : problem.separable) is_needed[term.variable] |= is_needed[n + term.owner];
  for (const SumOfSquares& sum : problem.squares) {
    for (const Index j : sum.matrix.pattern.index) is_needed[j] |= is_needed[n + sum.owner];
  }
  const bool needs_all =
      std::any_of(problem.functions.begin(), problem.functions.end(),
                  [&](const SmoothFunction& function) { return is_needed[n + function.owner] != 0; });
  for (Index j = 0; j < n; ++j) {
    if (needs_all || is_needed[j] != 0) kept.variables.push_back(j);
  }
  return kept;
}

/// Holds an infeasible model of the members alone, and shrinks it.
class ConflictSearch {
 public:
  ConflictSearch(const ProblemData& problem, Support support, Series& series)
      : series_(series),
        model_(without_objective(problem)),
        support_(std::move(support)),
        given_(members_of(support_)) {
    shrink_model();
  }

  Conflict run() && {
    for (std::size_t before = 2 * support_.size();
         support_.size() > 2 &&
         static_cast<double>(support_.size()) <= kWorthReweighting * static_cast<double>(before) &&
         !series_.has_ended();) {
      before = support_.size();
      reweight();
    }
    const bool is_irreducible = filter();
    return {std::move(given_), is_irreducible, std::move(model_)};
  }

 private:
  /// Takes a part of the support that is infeasible too.
  void narrow_to(Support support) {
    Constraints given;
    for (const auto& [member, size] : support) given.push_back(given_[place_of(member)]);
    support_ = std::move(support);
    given_ = std::move(given);
  }

  std::size_t place_of(Constraint member) const {
    return std::lower_bound(support_.begin(), support_.end(), std::pair(member, 0.0)) - support_.begin();
  }

  /// Renumbers the support, which stays sorted.
  void shrink_model() {
    const Index n = model_.variables();
    const Selection kept = needed_by(members_of(support_), model_);
    model_ = select(model_, kept);
    const auto place_in = [](const Indices& list, Index k) {
      return static_cast<Index>(std::lower_bound(list.begin(), list.end(), k) - list.begin());
    };
    for (auto& [member, size] : support_) {
      member.index = member.kind == Kind::cone ? place_in(kept.cones, member.index)
                     : member.index < n        ? place_in(kept.variables, member.index)
                                               : model_.variables() + place_in(kept.rows, member.index - n);
    }
    keep_only(members_of(support_), model_);
  }

  /// Solves with these members alone, and narrows the support if they are infeasible. Only limits change from
  /// one call to the next, unless a cone goes, so the calls share one analysis.
  Status try_only(const Constraints& members) {
    ProblemData trial = model_;
    keep_only(members, trial);
    Outcome outcome;
    try {
      outcome = series_.solve_helper(trial);
    } catch (const Error& error) {
      // A row that is a cone has lost the bound that gave it a sign.
      if (error.kind() != ErrorKind::nonconvex) throw;
      return Status::numerical_failure;
    }
    if (outcome.status != Status::infeasible) return outcome.status;
    Support support = support_of(trial, outcome);
    const auto first_cone = members.end() - length(trial.cones);
    for (auto& [member, size] : support)
      member = member.kind == Kind::cone ? first_cone[member.index] : member;
    std::erase_if(support, [&](const auto& each) {
      return !std::binary_search(members.begin(), members.end(), each.first);
    });  // a term's own domain
    narrow_to(std::move(support));
    return Status::infeasible;
  }

  double largest_coefficient(Constraint member) const {
    const Index row = member.kind == Kind::cone ? -1 : member.index - model_.variables();
    if (row < 0) return 1;
    const auto& [pattern, values] = model_.linear;
    const double size = largest(View(values).subspan(pattern.start[row], pattern.count(row)));
    return size > 0 ? size : 1;
  }

  /// Minimises t, where each member gives way by t / sqrt(y), for its last dual y and a row of size 1. The
  /// duals of that are the certificate of least sum y_new / sqrt(y): a step of reweighted l1 towards the
  /// least sum of sqrt(y), which is sparse. With linear rows it is a vertex, and so irreducible (Gleeson and
  /// Ryan, 1990), once random factors have broken the ties.
  void reweight() {
    Constraints rigid;
    for (const Constraints& own : limits_of_recognised_cones(model_))
      rigid.insert(rigid.end(), own.begin(), own.end());
    std::sort(rigid.begin(), rigid.end());
    Elastic elastic(model_);
    const Index t = elastic.add_variable(1);
    Indices rows;
    Vector rates;
    for (const auto& [member, size] : support_) {
      const bool gives_way = !std::binary_search(rigid.begin(), rigid.end(), member);
      const double factor = 1 + static_cast<double>(random_()) / std::minstd_rand::max();
      rates.push_back(gives_way ? factor * std::sqrt(largest_coefficient(member) / size) : 0);
      rows.push_back(gives_way ? elastic.soften(member, t, rates.back()) : -1);
    }
    const ProblemData problem = std::move(elastic).finish();
    const Outcome outcome = series_.solve_helper(problem);
    if (outcome.status != Status::optimal && outcome.status != Status::inaccurate) return;

    Vector shares;
    View cone_duals = outcome.cone_duals;
    for (Index k = 0; k < length(support_); ++k) {
      const Constraint member = support_[k].first;
      const std::size_t entries = member.kind == Kind::cone ? model_.cones[member.index].size() : 0;
      const double dual =
          rows[k] >= 0 ? std::abs(outcome.row_duals[rows[k]]) : largest(cone_duals.first(entries));
      shares.push_back(rates[k] == 0 ? 1 : rates[k] * dual);
      cone_duals = cone_duals.subspan(entries);
    }
    for (const double idle : kIdleShares) {
      Constraints members;
      for (Index k = 0; k < length(support_); ++k) {
        if (shares[k] > idle) members.push_back(support_[k].first);
      }
      if (members.size() == support_.size() || series_.has_ended()) return;
      if (try_only(members) == Status::infeasible) return shrink_model();
    }
  }

  void settle_by_witnesses(Constraints& settled) const {
    const auto heaviest = std::max_element(support_.begin(), support_.end(),
                                           [](const auto& a, const auto& b) { return a.second < b.second; });
    const Array<char> is_needed = have_witnesses(model_, members_of(support_),
                                                 static_cast<Index>(heaviest - support_.begin()), series_);
    for (Index k = 0; k < length(given_); ++k) {
      if (is_needed[k] != 0) settled.push_back(given_[k]);
    }
    std::sort(settled.begin(), settled.end());
    settled.erase(std::unique(settled.begin(), settled.end()), settled.end());
  }

  /// The deletion filter (Chinneck and Dravnieks, 1991). It drops twice as many at once after each success,
  /// and half as many after a failure. True if each member that is left has been shown to be needed.
  bool filter() {
    Constraints settled;    // as the caller numbers them, like the next
    Constraints undecided;  // among those
    settle_by_witnesses(settled);
    for (std::size_t group = 1; !series_.has_ended();) {
      Constraints members;
      Constraints dropped;
      for (std::size_t k = 0; k < support_.size(); ++k) {
        const bool drops =
            dropped.size() < group && !std::binary_search(settled.begin(), settled.end(), given_[k]);
        drops ? dropped.push_back(given_[k]) : members.push_back(support_[k].first);
      }
      if (dropped.empty()) break;
      const Status status = try_only(members);
      if (status == Status::infeasible) {
        // With fewer members, a solve that gave no verdict may give one.
        for (const Constraint member : std::exchange(undecided, {})) std::erase(settled, member);
        shrink_model();
        settle_by_witnesses(settled);
        group *= 2;
      } else if (dropped.size() > 1) {
        group = dropped.size() / 2;
      } else {
        settled.insert(std::upper_bound(settled.begin(), settled.end(), dropped[0]), dropped[0]);
        if (status != Status::optimal) undecided.push_back(dropped[0]);
        group = 1;
      }
    }
    return undecided.empty() && std::includes(settled.begin(), settled.end(), given_.begin(), given_.end());
  }

  Series& series_;
  ProblemData model_;
  Support support_;    // as the model numbers it
  Constraints given_;  // the same, as the caller does
  std::minstd_rand random_;
};

}  // namespace

Conflict find_conflict(const ProblemData& problem, const Settings& settings, Outcome& outcome) {
  Series series(settings);
  outcome = series.solve(problem);
  if (outcome.status != Status::infeasible) return {};
  return ConflictSearch(problem, support_of(problem, outcome), series).run();
}

}  // namespace innerpath::core
