#include "transform/presolve/row_groups.hpp"

#include "transform/presolve/postsolve.hpp"

namespace innerpath::core::presolve {
namespace {

/// A column's count of entries, and the exclusive or of their rows' places: with one left, that names it.
struct Tally {
  Index count = 0;
  Index places = 0;
};

template <class Visit>
void for_each_nonzero(const SparseMatrix& matrix, Index row, Visit visit) {
  for (Index k = matrix.pattern.start[row], end = matrix.pattern.start[row + 1]; k < end; ++k) {
    if (matrix.value[k] != 0) visit(matrix.pattern.index[k], matrix.value[k]);
  }
}

Array<Tally> tally_columns(const SparseMatrix& matrix, Index columns, const Indices& rows) {
  Array<Tally> tallies(columns);
  for (Index place = 0; place < length(rows); ++place) {
    for_each_nonzero(matrix, rows[place], [&](Index column, double) {
      ++tallies[column].count;
      tallies[column].places ^= place;
    });
  }
  return tallies;
}

/// Disjoint sets in which each member's weight is a known multiple of its root's.
class WeightedSets {
 public:
  explicit WeightedSets(Index count) : links_(count), sizes_(count, 1) {
    for (Index member = 0; member < count; ++member) links_[member] = {member, 1};
  }

  /// The root, and the multiple. Halves the path as it goes.
  Term find(Index member) {
    double multiple = 1;
    while (links_[member].index != member) {
      Term& link = links_[member];
      link = {links_[link.index].index, link.value * links_[link.index].value};
      multiple *= link.value;
      member = link.index;
    }
    return {member, multiple};
  }

  /// Imposes a.value * y[a.index] + b.value * y[b.index] = 0, unless the two are tied already.
  void tie(Term a, Term b) {
    Term small = find(a.index);
    Term large = find(b.index);
    if (small.index == large.index) return;
    small.value *= a.value;
    large.value *= b.value;
    if (sizes_[small.index] > sizes_[large.index]) std::swap(small, large);
    links_[small.index] = {large.index, -large.value / small.value};
    sizes_[large.index] += sizes_[small.index];
  }

 private:
  Terms links_;  // to the parent; a root's is {itself, 1}
  Indices sizes_;
};

}  // namespace

void peel(const SparseMatrix& matrix, const Workspace& work, Indices& rows) {
  constexpr Index kPeeled = -1;
  const Index columns = work.variables();
  Array<Tally> tallies = tally_columns(matrix, columns, rows);
  Indices singletons;
  for (Index first = 0; first < columns; ++first) {
    if (tallies[first].count == 1) singletons.push_back(first);
    while (!singletons.empty()) {
      const Index singleton = singletons.back();
      singletons.pop_back();
      if (tallies[singleton].count != 1 || work.is_removed(singleton)) continue;
      const Index place = tallies[singleton].places;
      for_each_nonzero(matrix, rows[place], [&](Index column, double) {
        tallies[column].places ^= place;
        if (--tallies[column].count == 1 && column < first) singletons.push_back(column);
      });
      rows[place] = kPeeled;
    }
  }
  std::erase(rows, kPeeled);
}

SparseMatrix tie_rows(const SparseMatrix& matrix, const Workspace& work, const Indices& rows) {
  const Index columns = work.variables();
  const Array<Tally> tallies = tally_columns(matrix, columns, rows);
  WeightedSets sets(length(rows));
  Vector earlier_value(columns);
  for (Index place = 0; place < length(rows); ++place) {
    for_each_nonzero(matrix, rows[place], [&](Index column, double value) {
      if (tallies[column].count != 2 || work.is_removed(column)) return;
      const Index other = tallies[column].places ^ place;
      if (other > place) {
        earlier_value[column] = value;
      } else {
        sets.tie({other, earlier_value[column]}, {place, value});
      }
    });
  }

  Indices group_of_root(rows.size(), -1);
  Index groups = 0;
  Array<Entry> members(rows.size());
  for (Index place = 0; place < length(rows); ++place) {
    const Term root = sets.find(place);
    if (group_of_root[root.index] < 0) group_of_root[root.index] = groups++;
    members[place] = {group_of_root[root.index], rows[place], root.value};
  }
  return compress(groups, members);
}

}  // namespace innerpath::core::presolve
