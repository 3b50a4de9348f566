#include "io/cbf/reader.hpp"

#include <numeric>
#include <utility>

#include "io/cbf/domains.hpp"
#include "io/text/cone_rules.hpp"
#include "io/text/matrix_entries.hpp"
#include "io/text/problem_builder.hpp"
#include "io/text/records.hpp"
#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

/// The variables or the rows, as consecutive blocks that each lie in one domain.
struct Partition {
  struct Block {
    const CbfDomain* domain;
    Index size;
    Index weights;  // a place in the table of its kind of power cone
  };

  std::vector<Block> blocks;
  Index size = 0;
  LineNumber line = 0;  // 0 until it is declared
};

/// The entries of A, or of a vector as a matrix of one row.
struct Coordinates {
  std::vector<Entry> entries;
  LineNumber line = 0;
};

/// Nothing is allocated for a declared size until the whole file has shown that size to be in earnest.
class CbfReader {
 public:
  explicit CbfReader(LineReader& lines) : lines_(lines), records_(lines) {}

  ProblemData read() && {
    do {
      read_section();
    } while (records_.advance());
    if (variables_.line == 0 && matrix_variables_.count() == 0)
      lines_.fail("the file ends without VAR: it may be cut short");
    if (!maximise_) lines_.warn_at(1, Doubt::sense, "there is no OBJSENSE; the objective is minimised");
    lines_.warn_if_unended();
    check_declared_size();
    return build();
  }

 private:
  void read_section() {
    if (records_.size() != 1 || parse_number(records_[0])) {
      lines_.fail("expected a keyword alone on its line, but found " + in_quotes(trimmed(lines_.line())) +
                  "; the section before may have more lines than it declares");
    }
    const std::string word(records_[0]);
    if (spells(word, "ver")) return read_version();
    if (spells(word, "objsense")) return read_sense();
    if (spells(word, "powcones")) return read_weights(power_weights_);
    if (spells(word, "pow*cones")) return read_weights(dual_power_weights_);
    if (spells(word, "var")) return read_partition(variables_);
    if (spells(word, "con")) return read_partition(rows_);
    if (spells(word, "objacoord")) return read_vector(costs_, variables_.size, "variable");
    if (spells(word, "objbcoord")) return read_constant();
    if (spells(word, "acoord")) return read_matrix();
    if (spells(word, "bcoord")) return read_vector(offsets_, rows_.size, "row");
    if (spells(word, "change")) return skip_changes();
    if (spells(word, "int")) return refuse_unless_empty("integer variables (" + word + ")");
    if (spells(word, "psdvar")) return read_orders(matrix_variables_, matrix_rows_);
    if (spells(word, "psdcon")) return read_orders(matrix_rows_, matrix_variables_);
    if (spells(word, "objfcoord")) return read_packed_vector(packed_costs_, matrix_variables_, "PSDVAR");
    if (spells(word, "fcoord")) return read_packed_columns();
    if (spells(word, "hcoord")) return read_packed_rows();
    if (spells(word, "dcoord")) return read_packed_vector(packed_offsets_, matrix_rows_, "PSDCON");
    lines_.fail("unknown keyword " + in_quotes(word));
  }

  void require_first(bool is_first) const {
    if (!is_first) lines_.fail("a second " + std::string(records_[0]) + " section: a file holds one problem");
  }

  Index read_count(std::uint64_t most = kMostCoefficients) {
    records_.expect(1, "a count");
    return records_.count(records_[0], most);
  }

  void read_version() {
    require_first(!std::exchange(has_version_, true));
    records_.expect(1, "the version");
    if (is_one_of(records_[0], {"1", "2", "3"})) return;
    lines_.fail("CBF version " + in_quotes(records_[0]) + " is not supported; versions 1 to 3 are");
  }

  void read_sense() {
    require_first(!maximise_);
    records_.expect(1, "MIN or MAX");
    maximise_ = parse_sense(records_[0]);
    if (!maximise_)
      lines_.fail("unknown objective sense " + in_quotes(records_[0]) + ": expected MIN or MAX");
  }

  void read_weights(std::vector<Vector>& table) {
    require_first(table.empty());
    records_.expect(2, "the number of power cones and of their weights");
    const LineNumber header = lines_.number();
    const Index count = records_.count(records_[0], kMostNames);
    const Index declared = records_.count(records_[1], kMostCoefficients);
    std::int64_t total = 0;
    while (length(table) < count) {
      Vector& weights = table.emplace_back();
      for (Index k = read_count(); k > 0; --k, ++total) {
        records_.expect(1, "a weight");
        weights.push_back(records_.finite_number(0));
        if (weights.back() <= 0) lines_.fail("a power cone's weight must be positive");
      }
    }
    check_total(header, "weights", declared, total);
  }

  void check_total(LineNumber header, const std::string& what, Index declared, std::int64_t total) const {
    if (total == declared) return;
    lines_.fail_at(header, "this line declares " + std::to_string(declared) + " " + what +
                               ", but its cones have " + std::to_string(total));
  }

  void read_partition(Partition& partition) {
    require_first(partition.line == 0);
    records_.expect(2, "the number of entries and of cones");
    partition.line = lines_.number();
    partition.size = records_.count(records_[0], kMostNames);
    std::int64_t total = 0;
    for (Index k = records_.count(records_[1], kMostNames); k > 0; --k) {
      total += partition.blocks.emplace_back(read_block()).size;
    }
    check_total(partition.line, "entries", partition.size, total);
  }

  /// Such as "Q 5", or "@2:POW 3" for a power cone with the third set of weights.
  Partition::Block read_block() {
    records_.expect(2, "a cone and its size");
    const std::string_view label = records_[0];
    const std::size_t colon = label.starts_with('@') ? label.find(':') : std::string_view::npos;
    const bool is_numbered = colon != std::string_view::npos;
    const Partition::Block block{&find_domain(is_numbered ? label.substr(colon + 1) : label),
                                 records_.count(records_[1], kMostNames),
                                 is_numbered ? records_.count(label.substr(1, colon - 1), kMostNames) : 0};
    const std::vector<Vector>* table = table_of(*block.domain);
    if (is_numbered != (table != nullptr)) {
      lines_.fail("cone " + in_quotes(label) +
                  (is_numbered ? " takes no weights" : " needs the number of its weights, as in @0:POW"));
    }
    if (table != nullptr && block.weights >= length(*table)) {
      lines_.fail("the weights of cone " + in_quotes(label) + " have not been declared in " +
                  std::string(block.domain->name) + "CONES");
    }
    if (!block.domain->kind) return block;
    count_coefficients(length(weights_of(block)));
    const std::string fault = cone_shape_fault(*block.domain->kind, block.size, weights_of(block));
    if (!fault.empty()) lines_.fail(fault);
    return block;
  }

  const CbfDomain& find_domain(std::string_view name) const {
    for (const CbfDomain& domain : kCbfDomains) {
      if (spells(name, domain.name)) return domain;
    }
    if (spells(name, "svecpsd"))
      lines_.fail("the cone SVECPSD is not supported: state it by PSDVAR or PSDCON");
    lines_.fail("unknown cone " + in_quotes(name) +
                ": expected F, L+, L-, L=, Q, QR, EXP, EXP*, POW or POW*");
  }

  const std::vector<Vector>* table_of(const CbfDomain& domain) const {
    if (domain.kind == ConeKind::power) return &power_weights_;
    return domain.kind == ConeKind::dual_power ? &dual_power_weights_ : nullptr;
  }

  View weights_of(const Partition::Block& block) const {
    const std::vector<Vector>* table = table_of(*block.domain);
    return table == nullptr ? View() : (*table)[block.weights];
  }

  Index count_coefficients(Index count) {
    coefficients_ += count;
    if (coefficients_ <= kMostCoefficients) return count;
    lines_.fail("more coefficients than the limit of " + std::to_string(kMostCoefficients),
                ErrorKind::too_large);
  }

  void read_constant() {
    require_first(!constant_);
    records_.expect(1, "the objective's constant");
    constant_ = records_.finite_number(0);
  }

  void read_vector(Coordinates& vector, Index size, const std::string& kind) {
    vector.line = lines_.number();
    const std::string content = "a " + kind + " and a value";
    for (Index k = count_coefficients(read_count()); k > 0; --k) {
      records_.expect(2, content);
      vector.entries.push_back({0, records_.index(records_[0], size, kind), records_.finite_number(1)});
    }
  }

  void read_matrix() {
    matrix_.line = lines_.number();
    for (Index k = count_coefficients(read_count()); k > 0; --k) {
      records_.expect(3, "a row, a variable and a value");
      matrix_.entries.push_back({records_.index(records_[0], rows_.size, "row"),
                                 records_.index(records_[1], variables_.size, "variable"),
                                 records_.finite_number(2)});
    }
  }

  void read_orders(PackedMatrices& matrices, const PackedMatrices& others) {
    require_first(matrices.count() == 0);
    for (Index k = read_count(kMostNames); k > 0; --k) {
      records_.expect(1, "the order of a matrix");
      matrices.declare(lines_, records_.count(records_[0], kMostNames), others.size());
    }
  }

  /// The matrix that a field names, at the row and the column in the two fields before the value.
  PackedMatrices::Packed packed_entry(const PackedMatrices& matrices, std::size_t field,
                                      std::string_view kind) const {
    const Index matrix = records_.index(records_[field], matrices.count(), kind);
    const std::size_t last = records_.size() - 1;
    const Index i = records_.index(records_[last - 2], matrices.order(matrix), "matrix row");
    const Index j = records_.index(records_[last - 1], matrices.order(matrix), "matrix column");
    return matrices.pack(lines_, matrix, i, j, records_.finite_number(last));
  }

  void read_packed_vector(Coordinates& vector, const PackedMatrices& matrices, const std::string& kind) {
    vector.line = lines_.number();
    const std::string content = "a " + kind + ", two indices and a value";
    for (Index k = count_coefficients(read_count()); k > 0; --k) {
      records_.expect(4, content);
      const auto [place, value] = packed_entry(matrices, 0, kind);
      vector.entries.push_back({0, place, value});
    }
  }

  void read_packed_columns() {
    packed_columns_.line = lines_.number();
    for (Index k = count_coefficients(read_count()); k > 0; --k) {
      records_.expect(5, "a row, a PSDVAR, two indices and a value");
      const Index row = records_.index(records_[0], rows_.size, "row");
      const auto [place, value] = packed_entry(matrix_variables_, 1, "PSDVAR");
      packed_columns_.entries.push_back({row, place, value});
    }
  }

  void read_packed_rows() {
    packed_rows_.line = lines_.number();
    for (Index k = count_coefficients(read_count()); k > 0; --k) {
      records_.expect(5, "a PSDCON, a variable, two indices and a value");
      const auto [place, value] = packed_entry(matrix_rows_, 0, "PSDCON");
      packed_rows_.entries.push_back(
          {place, records_.index(records_[1], variables_.size, "variable"), value});
    }
  }

  void refuse_unless_empty(const std::string& what) {
    const LineNumber header = lines_.number();
    if (read_count() > 0) lines_.fail_at(header, what + " are not supported");
  }

  void skip_changes() {
    lines_.warn(Doubt::text_after_end, "the problems after CHANGE are left out: only the first is read");
    lines_.skip_rest();
  }

  void check_declared_size() const {
    const auto declared = static_cast<std::uint64_t>(variables_.size) + rows_.size;
    const std::uint64_t listed = matrix_.entries.size() + costs_.entries.size() + offsets_.entries.size() +
                                 packed_columns_.entries.size() + packed_rows_.entries.size();
    // A coefficient puts at most one variable and one row to use.
    if (declared <= 2 * listed + kMostUnusedEntries) return;
    lines_.fail_at((variables_.size > rows_.size ? variables_ : rows_).line,
                   "the file declares " + std::to_string(declared) + " variables and rows but lists " +
                       std::to_string(listed) + " coefficients; the limit on unused ones is " +
                       std::to_string(kMostUnusedEntries),
                   ErrorKind::too_large);
  }

  SparseMatrix summed(const Coordinates& coordinates, Index rows) {
    SparseMatrix matrix = compress(rows, coordinates.entries);
    if (largest(matrix.value) == kInfinity) {
      lines_.fail_at(coordinates.line, "repeated coefficients of this section sum to infinity");
    }
    if (matrix.value.size() < coordinates.entries.size()) {
      lines_.warn_at(coordinates.line, Doubt::repeated_coefficient,
                     "this section lists an entry more than once; the coefficients are summed");
    }
    return matrix;
  }

  Vector dense(const Coordinates& coordinates, Index size) {
    const SparseMatrix row = summed(coordinates, 1);
    Vector vector(size, 0.0);
    for (Index k = 0; k < row.pattern.size(); ++k) vector[row.pattern.index[k]] = row.value[k];
    return vector;
  }

  /// A, with the columns of the matrix variables to its right and the rows of the matrix constraints below.
  SparseMatrix linear() {
    if (matrix_variables_.count() + matrix_rows_.count() == 0) return summed(matrix_, rows_.size);
    std::vector<Entry> entries;
    const auto append = [&](const SparseMatrix& part, Index first_row, Index first_column) {
      for (Index row = 0; row < part.pattern.rows(); ++row) {
        for (Index k = part.pattern.start[row]; k < part.pattern.start[row + 1]; ++k)
          entries.push_back({first_row + row, first_column + part.pattern.index[k], part.value[k]});
      }
    };
    append(summed(matrix_, rows_.size), 0, 0);
    append(summed(packed_columns_, rows_.size), 0, variables_.size);
    append(summed(packed_rows_, matrix_rows_.size()), rows_.size, 0);
    return compress(rows_.size + matrix_rows_.size(), entries);
  }

  ProblemData build() {
    ProblemData problem(variables_.size + matrix_variables_.size(), rows_.size + matrix_rows_.size());
    problem.maximise = maximise_.value_or(false);
    problem.constant = constant_.value_or(0);
    problem.cost = dense(costs_, variables_.size);
    for (const double cost : dense(packed_costs_, matrix_variables_.size())) problem.cost.push_back(cost);
    problem.linear = linear();
    constrain(problem, variables_, Vector(variables_.size, 0.0));
    constrain(problem, rows_, dense(offsets_, rows_.size));
    matrix_variables_.add_cones(problem, false, Vector(matrix_variables_.size(), 0.0));
    matrix_rows_.add_cones(problem, true, dense(packed_offsets_, matrix_rows_.size()));
    return problem;
  }

  void constrain(ProblemData& problem, const Partition& partition, const Vector& offsets) const {
    const bool on_rows = &partition == &rows_;
    Index begin = 0;
    for (const Partition::Block& block : partition.blocks) {
      const Index end = begin + block.size;
      if (block.domain->kind) {
        const View weights = weights_of(block);
        Cone cone{*block.domain->kind, on_rows, Indices(block.size),
                  Vector(offsets.begin() + begin, offsets.begin() + end),
                  Vector(weights.begin(), weights.end())};
        std::iota(cone.members.begin(), cone.members.end(), begin);
        problem.cones.push_back(std::move(cone));
      }
      for (; begin < end; ++begin) {
        const double limit = as_bound(0 - offsets[begin]);
        if (block.domain->has_lower) (on_rows ? problem.row_lower : problem.lower)[begin] = limit;
        if (block.domain->has_upper) (on_rows ? problem.row_upper : problem.upper)[begin] = limit;
        if (std::isinf(limit) && (limit > 0 ? block.domain->has_lower : block.domain->has_upper)) {
          lines_.fail_at(offsets_.line,
                         "row " + std::to_string(begin) + " is asked to reach an infinite value");
        }
      }
    }
  }

  LineReader& lines_;
  Records records_;
  bool has_version_ = false;
  std::optional<bool> maximise_;
  std::optional<double> constant_;
  std::vector<Vector> power_weights_;
  std::vector<Vector> dual_power_weights_;
  Partition variables_;
  Partition rows_;
  Coordinates costs_;
  Coordinates matrix_;
  Coordinates offsets_;
  PackedMatrices matrix_variables_;
  PackedMatrices matrix_rows_;
  Coordinates packed_costs_;    // OBJFCOORD
  Coordinates packed_columns_;  // FCOORD
  Coordinates packed_rows_;     // HCOORD
  Coordinates packed_offsets_;  // DCOORD
  std::uint64_t coefficients_ = 0;
};

}  // namespace

ProblemData read_cbf(LineReader& lines) {
  return CbfReader(lines).read();
}

}  // namespace innerpath::core
