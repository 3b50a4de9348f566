#include "model/convexity.hpp"

#include <numeric>

#include "linalg/dense.hpp"
#include "linalg/error.hpp"
#include "linalg/factorisation.hpp"
#include "linalg/threads.hpp"

namespace innerpath::core {
namespace {

// What the rounding of doubles can do to a singular Q, relative to a unit diagonal.
constexpr double kExactAllowance = 1e-11;
// Six significant digits can leave it this indefinite, relative to its block's norm.
constexpr double kDigitsAllowance = 4e-6;
// Fixed decimals explain nothing unless the last is this far below the least and the largest diagonal entry.
constexpr double kDecimalOverLeast = 1e-2;
constexpr double kDecimalOverLargest = 1e-3;
// A covariance E[x y] - E[x] E[y] has the rounding of its moments, which can be a million times the
// variances.
constexpr double kMomentRounding = 1e6 * kEpsilon;
// The square of an equality gets this multiple of its variables' own squares. It magnifies kExactAllowance as
// much.
constexpr double kRowOverSquares = 1e3;
// A dense factorisation is quicker than ordering a sparse one up to this size, or up to this many
// multiplications for each entry.
constexpr Index kDenseSize = 64;
constexpr double kDenseWork = 150;
// A test of this many entries may take milliseconds, and so looks at the clock.
constexpr Index kLongTest = 10000;

enum class Definiteness { semidefinite, within_rounding, indefinite };

/// The greatest power of ten that divides a number; zero if it has more than nine digits.
double last_decimal(double value) {
  const double first = std::pow(10.0, std::floor(std::log10(std::abs(value))));
  double place = first;
  for (int digit = 0; digit < 9; ++digit, place /= 10) {
    if (std::abs(std::remainder(value, place)) <= 1e-13 * first) return place;
  }
  return 0;
}

/// What is known of one connected block of Q.
struct Block {
  double radius = 0;  // the largest sum of a row's scaled entries off the diagonal
  double least_diagonal = kInfinity;
  double largest_diagonal = 0;
  double decimal = kInfinity;  // the last that any entry uses
  Index entries = 0;
  Index using_decimal = 0;

  void include(double value) {
    const double place = last_decimal(value);
    if (place < 0.5 * decimal) using_decimal = 0;
    decimal = std::min(decimal, place);
    using_decimal += static_cast<Index>(place < 2 * decimal);
    ++entries;
  }
  bool is_printed_to_fixed_decimals() const {
    constexpr Index kFewestEntries = 6;  // of three variables; fewer may share a last digit by chance
    return entries >= kFewestEntries && 2 * using_decimal > entries &&
           decimal <= kDecimalOverLeast * least_diagonal && decimal <= kDecimalOverLargest * largest_diagonal;
  }
};

/// The variables with positive squares that one variable multiplies.
struct Neighbours {
  Index count = 0;
  double least_square = kInfinity;
  double largest_square = 0;
  double largest_product = 0;

  void include(double square, double product) {
    if (square <= 0) return;
    ++count;
    least_square = std::min(least_square, square);
    largest_square = std::max(largest_square, square);
    largest_product = std::max(largest_product, std::abs(product));
  }
  /// What rounding may have taken from its own square. One steep neighbour explains no negative square;
  /// several do, if its products with them are as small.
  double rounding(double own) const {
    const double of_moments = kMomentRounding * least_square;
    if (count > 1 && largest_product <= of_moments) return of_moments;
    return own == 0 ? kEpsilon * largest_square : 0;
  }
};

/// Tests one Q after another, with work in proportion to each. Each variable is taken in the unit that makes
/// its diagonal entry 1, and each block by itself, so that no steep term can hide a saddle.
class SemidefiniteTest {
 public:
  SemidefiniteTest(Index variables, const Deadline& deadline) : deadline_(deadline), local_(variables, -1) {}

  Definiteness judge(const Quadratic& q, double sign) {
    gather(q, sign);
    const Definiteness result = judge_gathered(q, sign);
    for (const Index variable : support_) local_[variable] = -1;
    return result;
  }

  /// True if the last Q was long, and the deadline has passed. What was found of it then means nothing.
  bool is_late() const { return length(entries_) > kLongTest && deadline_.has_passed(); }

 private:
  void gather(const Quadratic& q, double sign) {
    support_.clear();
    diagonal_.clear();
    entries_.clear();
    for (const Entry& entry : q) {
      if (entry.value == 0) continue;
      for (const Index variable : {entry.row, entry.column}) {
        if (local_[variable] >= 0) continue;
        local_[variable] = length(support_);
        support_.push_back(variable);
        diagonal_.push_back(0);
      }
      if (entry.row == entry.column) diagonal_[local_[entry.row]] = sign * entry.value;
    }
  }

  /// A square that is not positive gives its variable no scale. It may have been lost in the rounding of
  /// those of the variables that it multiplies, as the variance of a riskless asset is. Then it becomes that
  /// rounding. True if there is such a variable.
  bool mend_lost_squares(const Quadratic& q) {
    if (std::all_of(diagonal_.begin(), diagonal_.end(), [](double entry) { return entry > 0; })) return false;
    const Vector given = diagonal_;
    std::vector<Neighbours> neighbours(given.size());
    for (const Entry& entry : q) {
      if (entry.value == 0 || entry.row == entry.column) continue;
      neighbours[local_[entry.row]].include(given[local_[entry.column]], entry.value);
      neighbours[local_[entry.column]].include(given[local_[entry.row]], entry.value);
    }
    for (Index i = 0; i < length(given); ++i) {
      if (given[i] > 0) continue;
      const double rounding = neighbours[i].rounding(given[i]);
      if (-given[i] <= rounding) diagonal_[i] = rounding;
    }
    return true;
  }

  Definiteness judge_gathered(const Quadratic& q, double sign) {
    const bool is_mended = mend_lost_squares(q);
    unit_.clear();
    for (const double entry : diagonal_) {
      if (entry <= 0) return Definiteness::indefinite;
      unit_.push_back(1 / std::sqrt(entry));
    }
    radius_.assign(support_.size(), 0.0);
    for (const Entry& entry : q) {
      if (entry.row == entry.column || entry.value == 0) continue;
      const auto [i, j] = std::minmax(local_[entry.row], local_[entry.column]);
      const double value = sign * entry.value * unit_[i] * unit_[j];
      entries_.push_back({i, j, value});
      radius_[i] += std::abs(value);
      radius_[j] += std::abs(value);
    }
    const Definiteness best = is_mended ? Definiteness::within_rounding : Definiteness::semidefinite;
    // By Gershgorin's theorem, in these units or in the caller's.
    if (largest(radius_) <= 1 + kExactAllowance || is_diagonally_dominant(q)) return best;
    shifted_.assign(support_.size(), 1 + kExactAllowance);
    if (has_cholesky()) return best;
    if (is_late()) return Definiteness::indefinite;
    allow_for_printing(q);
    return has_cholesky() ? Definiteness::within_rounding : Definiteness::indefinite;
  }

  bool is_diagonally_dominant(const Quadratic& q) {
    shifted_.assign(support_.size(), 0.0);
    for (const Entry& entry : q) {
      if (entry.row == entry.column || entry.value == 0) continue;
      for (const Index variable : {entry.row, entry.column})
        shifted_[local_[variable]] += std::abs(entry.value);
    }
    return std::equal(shifted_.begin(), shifted_.end(), diagonal_.begin(),
                      [](double others, double own) { return others <= own * (1 + kExactAllowance); });
  }

  /// For each variable, the first variable of its block.
  Indices find_blocks() const {
    Indices parent(support_.size());
    std::iota(parent.begin(), parent.end(), 0);
    const auto root = [&](Index i) {
      while (parent[i] != i) i = parent[i] = parent[parent[i]];
      return i;
    };
    for (const Entry& entry : entries_) {
      const auto [low, high] = std::minmax({root(entry.row), root(entry.column)});
      parent[high] = low;
    }
    for (Index i = 0; i < length(parent); ++i) parent[i] = root(i);
    return parent;
  }

  /// Raises shifted_ by what rounding may have taken. Random errors in k entries add up as the root of k.
  void allow_for_printing(const Quadratic& q) {
    const Indices first = find_blocks();
    std::vector<Block> blocks(support_.size());
    Vector count(support_.size());
    for (const Entry& entry : q) {
      if (entry.value == 0) continue;
      blocks[first[local_[entry.row]]].include(entry.value);
      ++count[local_[entry.row]];
      if (entry.row != entry.column) ++count[local_[entry.column]];
    }
    for (Index i = 0; i < length(first); ++i) {
      Block& block = blocks[first[i]];
      block.radius = std::max(block.radius, radius_[i]);
      block.least_diagonal = std::min(block.least_diagonal, diagonal_[i]);
      block.largest_diagonal = std::max(block.largest_diagonal, diagonal_[i]);
    }
    for (Index i = 0; i < length(first); ++i) {
      const Block& block = blocks[first[i]];
      shifted_[i] = 1 + kDigitsAllowance * std::sqrt(1 + block.radius);
      // The factor 2 serves a Q that is twice a printed covariance.
      if (block.is_printed_to_fixed_decimals())
        shifted_[i] += std::sqrt(2 * count[i]) * block.decimal / diagonal_[i];
    }
  }

  bool has_cholesky() {
    const double size = length(support_);
    const bool is_dense = size <= kDenseSize || size * size * size / 6 <= kDenseWork * length(entries_);
    return is_dense ? has_dense_cholesky() : has_sparse_cholesky();
  }

  bool has_dense_cholesky() {
    const Index size = length(support_);
    dense_.assign(support_.size() * support_.size(), 0.0);
    for (const Entry& entry : entries_) dense_[entry.row * size + entry.column] = entry.value;
    for (Index k = 0; k < size; ++k) dense_[k * size + k] = shifted_[k];
    return is_positive_definite(dense_, size);
  }

  bool has_sparse_cholesky() const {
    const Index size = length(support_);
    if (is_late()) return false;
    const SparseMatrix upper = compress(size, entries_);
    if (is_late()) return false;
    const std::optional<Ordering> ordering = order(graph_of(upper.pattern), {}, Heuristic::amd, deadline_);
    if (!ordering || is_late()) return false;
    const auto factor = analyse({upper.pattern, Signs(size, 1), *ordering});
    if (length(entries_) > kLongTest) factor->set_deadline(deadline_);
    const MutableView values = factor->clear().value_or(MutableView());
    if (is_late()) return false;
    for (Index p = 0; p < length(upper.value); ++p) values[factor->places()[p]] = upper.value[p];
    return factor->factorise(shifted_) && factor->repaired_pivots() == 0;
  }

  Deadline deadline_;
  Indices local_;
  Indices support_;
  Vector diagonal_;
  Vector unit_;
  Vector radius_;
  Vector shifted_;  // the scaled diagonal, with its allowance
  Array<Entry> entries_;
  Vector dense_;
};

/// The objective's Q, plus multiples of the squares of the equalities that define its variables without
/// squares. Those are constant on the feasible set. The multiples do not depend on the units.
Quadratic with_defining_rows(const ProblemData& problem, double sign) {
  Quadratic q = problem.objective_quadratic;
  Vector square(problem.variables(), kInfinity);  // of a variable that is not in Q
  for (const Entry& entry : q) {
    if (entry.value != 0) square[entry.row] = square[entry.column] = 0;
  }
  for (const Entry& entry : q) {
    if (entry.row == entry.column && entry.value != 0) square[entry.row] = sign * entry.value;
  }
  const SparseMatrix& linear = problem.linear;
  const Array<char> is_curved = curved_rows(problem);
  for (Index row = 0; row < problem.rows(); ++row) {
    if (problem.row_lower[row] != problem.row_upper[row] || is_curved[row] != 0 ||
        linear.pattern.count(row) > kDenseSize)
      continue;
    const auto variables = linear.pattern.row(row);
    const View a = View(linear.value).subspan(linear.pattern.start[row], variables.size());
    bool defines = false;
    double size = 0;
    for (Index k = 0; k < length(a); ++k) {
      defines = defines || (a[k] != 0 && square[variables[k]] == 0);
      if (square[variables[k]] > 0) size += a[k] * a[k] / square[variables[k]];
    }
    for (Index i = 0; defines && size > 0 && i < length(a); ++i) {
      for (Index j = i; j < length(a); ++j)
        q.push_back({variables[i], variables[j], sign * kRowOverSquares / size * a[i] * a[j]});
    }
  }
  sort_and_merge(q);
  return q;
}

/// What an owner's curved parts must be.
struct Demand {
  bool convex;
  bool concave;
};

Demand demand_on(const ProblemData& problem, Index owner) {
  if (owner == kObjective) return {!problem.maximise, problem.maximise};
  return {problem.row_upper[owner]<kInfinity, problem.row_lower[owner]> - kInfinity};
}

[[noreturn]] void refuse(const ProblemData& problem, Index owner, const std::string& part) {
  const Demand demand = demand_on(problem, owner);
  std::string cause = problem.describe_owner(owner);
  if (demand.convex && demand.concave) {
    cause += " is curved, so it may have only one finite limit";
  } else {
    cause += owner == kObjective ? (demand.convex ? " is minimised" : " is maximised")
                                 : (demand.convex ? " has an upper limit" : " has a lower limit");
    cause += ", but its " + part + (demand.convex ? " is not convex" : " is not concave");
  }
  throw Error(ErrorKind::nonconvex, "the problem is not convex: " + cause);
}

/// The quadratic parts of the owners in [first, last).
Convexity test_quadratics(const ProblemData& problem, const ConeList& cones, Index first, Index last,
                          const Deadline& deadline) {
  Convexity convexity;
  SemidefiniteTest test(problem.variables(), deadline);
  std::span<const ConeList::Item> as_rows = cones.written_as_rows();
  std::size_t unclocked = 0;  // entries
  for (Index owner = first; owner < last; ++owner) {
    const Quadratic& q = problem.quadratic(owner);
    while (!as_rows.empty() && as_rows.front().row < owner) as_rows = as_rows.subspan(1);
    if (q.empty() || (!as_rows.empty() && as_rows.front().row == owner)) continue;
    if (unclocked > kLongTest && deadline.has_passed()) return {"", false, true};
    unclocked = (unclocked > kLongTest ? 0 : unclocked) + q.size();
    const Demand demand = demand_on(problem, owner);
    for (const double sign : {1, -1}) {
      if (!(sign > 0 ? demand.convex : demand.concave)) continue;
      const Definiteness found = test.judge(q, sign);
      if (found == Definiteness::indefinite) {
        const bool is_excused =
            owner == kObjective && !test.is_late() &&
            test.judge(with_defining_rows(problem, sign), sign) == Definiteness::semidefinite;
        if (!is_excused && test.is_late()) return {"", false, true};
        if (!is_excused) refuse(problem, owner, "quadratic part");
        convexity = {"the quadratic part of the objective is indefinite, but not along the equalities", true};
      }
      if (found == Definiteness::within_rounding && convexity.warning.empty()) {
        convexity.warning =
            "the quadratic part of " + problem.describe_owner(owner) + " is indefinite, but only by rounding";
      }
    }
  }
  return convexity;
}

Convexity test_quadratics(const ProblemData& problem, const ConeList& cones, Team team,
                          const Deadline& deadline) {
  const Index rows = problem.rows();
  double entries = 0;
  for (Index row = 0; team.size() > 1 && row < rows; ++row) entries += length(problem.row_quadratic[row]);
  if (!team.is_worth_sharing(rows, 2 * Team::kPass * entries))
    return test_quadratics(problem, cones, kObjective, rows, deadline);
  std::vector<Convexity> parts(team.size());
  const auto edge = [&](int part) {
    return kObjective + static_cast<Index>((rows + 1.0) * part / team.size());
  };
  team.run_guarded(
      [&](int part) { parts[part] = test_quadratics(problem, cones, edge(part), edge(part + 1), deadline); });
  for (const Convexity& part : parts) {
    if (parts[0].warning.empty()) parts[0].warning = part.warning;
    parts[0].is_cut_short = parts[0].is_cut_short || part.is_cut_short;
  }
  return parts[0];
}

}  // namespace

Convexity require_convex(const ProblemData& problem, const ConeList& cones, int threads,
                         const Deadline& deadline) {
  Convexity convexity = test_quadratics(problem, cones, Team(threads), deadline);
  for (const SeparableTerm& term : problem.separable) {
    const Demand demand = demand_on(problem, term.owner);
    if ((demand.convex && curvature_sign(term) < 0) || (demand.concave && curvature_sign(term) > 0)) {
      refuse(problem, term.owner, "term in " + problem.describe_variable(term.variable));
    }
  }
  for (const SmoothFunction& function : problem.functions) {
    const Demand demand = demand_on(problem, function.owner);
    if (demand.convex && demand.concave) refuse(problem, function.owner, "function");
  }
  return convexity;
}

}  // namespace innerpath::core
