#include "io/cbf/writer.hpp"

#include <map>

#include "io/cbf/layout.hpp"
#include "io/text/linear_terms.hpp"
#include "io/text/matrix_entries.hpp"
#include "io/text/words.hpp"
#include "linalg/error.hpp"
#include "linalg/packed.hpp"

namespace innerpath::core {
namespace {

/// The distinct weights of one kind of power cone, numbered in the order of their first use.
struct WeightTable {
  Index number_of(View weights) {
    const auto [place, is_new] =
        numbers.try_emplace(Vector(weights.begin(), weights.end()), length(in_order));
    if (is_new) in_order.push_back(weights);
    return place->second;
  }

  std::map<Vector, Index> numbers;
  std::vector<View> in_order;
};

class CbfWriter {
 public:
  CbfWriter(const ProblemData& problem, const Sink& sink) : problem_(problem), layout_(problem), sink_(sink) {
    for (Index k = 0; k < length(layout_.matrix_variables); ++k) {
      for_each_packed(order_of(layout_.matrix_variables[k]->size()), [&](Index, Index i, Index j) {
        places_.push_back({k, i, j});
      });
    }
  }

  void write() {
    int version = 1;
    for (const auto* blocks : {&layout_.variable_blocks, &layout_.row_blocks}) {
      for (const CbfLayout::Block& block : *blocks) {
        version = std::max(version, block.domain->version);
        if (!block.weights.empty()) tables_[block.domain->name].number_of(block.weights);
      }
    }
    sink_("VER\n");
    line(version);
    for (const auto& [name, table] : tables_) write_weights(name, table);
    sink_(problem_.maximise ? "\nOBJSENSE\nMAX\n" : "\nOBJSENSE\nMIN\n");
    write_orders("\nPSDVAR\n", layout_.matrix_variables);
    write_blocks("\nVAR\n", layout_.scalar_variables, layout_.variable_blocks);
    write_orders("\nPSDCON\n", layout_.matrix_constraints);
    if (!layout_.rows.empty()) write_blocks("\nCON\n", length(layout_.rows), layout_.row_blocks);
    write_objective();
    write_rows();
    write_matrix_constraints();
  }

 private:
  /// Of a packed variable.
  struct Place {
    Index matrix;
    Index i;
    Index j;
  };

  void write_weights(std::string_view name, const WeightTable& table) {
    std::size_t total = 0;
    for (const View weights : table.in_order) total += weights.size();
    sink_(std::string("\n").append(name).append("CONES\n"));
    line(table.in_order.size(), total);
    for (const View weights : table.in_order) {
      line(weights.size());
      for (const double weight : weights) line(weight);
    }
  }

  void write_blocks(std::string_view header, Index size, const std::vector<CbfLayout::Block>& blocks) {
    sink_(header);
    line(size, blocks.size());
    for (const auto& [domain, count, weights] : blocks) {
      std::string label;
      if (!weights.empty())
        label.append("@").append(std::to_string(tables_[domain->name].number_of(weights))) += ':';
      sink_(label.append(domain->name) += ' ');
      line(count);
    }
  }

  void write_orders(std::string_view header, const std::vector<const Cone*>& cones) {
    write_section(header, [&](const auto& list) {
      for (const Cone* cone : cones) list(order_of(cone->size()));
    });
  }

  void write_objective() {
    write_section("\nOBJFCOORD\n", [&](const auto& list) {
      for (Index k = 0; k < length(places_); ++k) {
        const auto [matrix, i, j] = places_[k];
        const double cost = problem_.cost[layout_.scalar_variables + k];
        if (cost != 0) list(matrix, i, j, listed_entry(i, j, cost));
      }
    });
    write_vector("\nOBJACOORD\n", layout_.scalar_variables, [&](Index j) { return problem_.cost[j]; });
    if (problem_.constant != 0) {
      sink_("\nOBJBCOORD\n");
      line(problem_.constant);
    }
  }

  void write_rows() {
    const auto for_each_coefficient = [&](const auto& visit) {
      for (Index row = 0; row < length(layout_.rows); ++row) {
        for_each_term(problem_, layout_.rows[row].source,
                      [&](Index variable, double value) { visit(row, variable, value); });
      }
    };
    write_section("\nFCOORD\n", [&](const auto& list) {
      for_each_coefficient([&](Index row, Index variable, double value) {
        if (variable < layout_.scalar_variables) return;
        const auto [matrix, i, j] = places_[variable - layout_.scalar_variables];
        list(row, matrix, i, j, listed_entry(i, j, value));
      });
    });
    write_section("\nACOORD\n", [&](const auto& list) {
      for_each_coefficient([&](Index row, Index variable, double value) {
        if (variable < layout_.scalar_variables) list(row, variable, value);
      });
    });
    write_vector("\nBCOORD\n", length(layout_.rows), [&](Index i) { return layout_.rows[i].offset; });
  }

  void write_matrix_constraints() {
    const auto for_each_member = [&](const auto& visit) {
      for (Index k = 0; k < length(layout_.matrix_constraints); ++k) {
        const Cone& cone = *layout_.matrix_constraints[k];
        for_each_packed(order_of(cone.size()), [&](Index place, Index i, Index j) {
          visit(Place{k, i, j}, cone.stacked(place, problem_.variables()), cone.offsets[place]);
        });
      }
    };
    write_section("\nHCOORD\n", [&](const auto& list) {
      for_each_member([&](const Place& at, Index source, double) {
        for_each_term(problem_, source, [&](Index variable, double value) {
          list(at.matrix, variable, at.i, at.j, listed_entry(at.i, at.j, value));
        });
      });
    });
    write_section("\nDCOORD\n", [&](const auto& list) {
      for_each_member([&](const Place& at, Index, double offset) {
        if (offset != 0) list(at.matrix, at.i, at.j, listed_entry(at.i, at.j, offset));
      });
    });
  }

  void write_vector(std::string_view header, Index size, const std::function<double(Index)>& entry) {
    write_section(header, [&](const auto& list) {
      for (Index k = 0; k < size; ++k) {
        if (entry(k) != 0) list(k, entry(k));
      }
    });
  }

  /// `give` calls its argument with the numbers of each line. It runs twice, since their count comes first.
  template <class Give>
  void write_section(std::string_view header, const Give& give) {
    std::size_t count = 0;
    give([&](auto...) { ++count; });
    if (count == 0) return;
    sink_(header);
    line(count);
    give([this](auto... numbers) { this->line(numbers...); });
  }

  template <class... Numbers>
  void line(Numbers... numbers) {
    text_.clear();
    ((text_.append(number_text(numbers)) += ' '), ...);
    text_.back() = '\n';
    sink_(text_);
  }

  const ProblemData& problem_;
  CbfLayout layout_;
  const Sink& sink_;
  std::map<std::string_view, WeightTable> tables_;  // by the name of the cone
  std::vector<Place> places_;
  std::string text_;
};

}  // namespace

void require_cbf_can_hold(const ProblemData& problem) {
  if (!problem.separable.empty() || !problem.functions.empty()) {
    throw Error(ErrorKind::format, "CBF cannot hold separable terms or callback functions");
  }
  for (Index owner = kObjective; owner < problem.rows(); ++owner) {
    if (problem.quadratic(owner).empty()) continue;
    throw Error(ErrorKind::format,
                "CBF cannot hold the quadratic part of " + problem.describe_owner(owner) + "; write MPS");
  }
}

void emit_cbf(const ProblemData& problem, const Sink& sink) {
  CbfWriter(problem, sink).write();
}

}  // namespace innerpath::core
