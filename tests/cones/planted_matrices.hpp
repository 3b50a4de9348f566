#pragma once

#include "cones/planted_cones.hpp"

namespace innerpath::core::planted {

enum class Form {
  inequality,        // on rows, in a few variables
  variable,          // on variables, with a few equalities
  variable_in_rows,  // the same, with a row for each entry, as modelling tools write it
  partial_variable,  // with a fixed, a bounded, a shared and a missing entry
  wide_inequality,   // with far more variables than entries
  many_blocks,       // small cones of the first three forms
  shuffled_blocks,   // a block-diagonal inequality, in shuffled order
};
inline constexpr std::array kForms{Form::inequality,       Form::variable,        Form::variable_in_rows,
                                   Form::partial_variable, Form::wide_inequality, Form::many_blocks,
                                   Form::shuffled_blocks};

enum class Rank {
  full,       // an optimum is strictly complementary; a certificate or a ray is definite
  low,        // it is not; every certificate or ray is singular
  zero_rows,  // the same, with whole rows of zeros that the pattern of the data calls for
};

/// An unbounded problem needs the plain one.
enum class Objective {
  plain,
  squared_norm,  // of each matrix variable
  smooth,        // with exponential terms
};

struct MatrixRecipe {
  Form form = Form::inequality;
  Status status = Status::optimal;
  Rank rank = Rank::full;
  bool is_mixed = false;  // with bounds, linear and quadratic rows, a quadratic objective and other cones
  Objective objective = Objective::plain;
  double decades = 0;  // by which the units may be off, those of each row of a matrix too
};

/// A problem with semidefinite cones that is built round its answer.
Instance make(const MatrixRecipe& recipe, unsigned seed);

/// Gives random units to the variables, the rows and the objective, and turns each matrix F into D F D.
void change_units(Instance& instance, double decades, unsigned seed);

}  // namespace innerpath::core::planted
