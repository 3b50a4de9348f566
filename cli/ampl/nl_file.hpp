#pragma once

#include <memory>

#include "expression.hpp"

struct ASL;

namespace innerpath::cli {

using AslHandle = std::unique_ptr<ASL, void (*)(ASL*)>;

/// A model as an NL file states it.
struct NlModel {
  Index variable_count() const { return static_cast<Index>(lower.size()); }
  Index row_count() const { return static_cast<Index>(row_lower.size()); }
  std::string describe(Index owner) const {
    return owner == kObjective ? "the objective" : "row '" + row_names[owner] + "'";
  }

  Expressions expressions{0};
  std::vector<Index> bodies;  // of the rows, and last of the objective
  bool maximise = false;
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> row_lower;
  std::vector<double> row_upper;
  std::vector<double> x;  // the start; each is empty if the file gives only zeros
  std::vector<double> row_duals;
  std::vector<std::string> variable_names;
  std::vector<std::string> row_names;
};

/// Gives the problem of STUB.nl the names in STUB.col and STUB.row, where they exist.
void take_names(const std::string& stub, Problem& problem);

/// STUB.nl, as text or binary, and its STUB.sol, both through AMPL's solver library.
class NlFile {
 public:
  /// Reads the header, and throws if that fails. The stub may end in ".nl".
  explicit NlFile(const std::string& stub);

  /// Reads the rest, once. Names come from STUB.col and STUB.row where they exist. Of several objectives it
  /// takes the first. Throws on a damaged file, and on what is not continuous and smooth.
  NlModel read();
  /// `code` is the solve_result_num. A result with no point gives just that and the message.
  void write_solution(const std::string& message, int code, Result result);

 private:
  AslHandle asl_;
  std::string stub_;
  std::FILE* file_ = nullptr;
};

}  // namespace innerpath::cli
