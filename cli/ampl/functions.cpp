#include "functions.hpp"

#include <filesystem>
#include <fstream>

#include "interrupt.hpp"
#include "separate_copies.hpp"

// The last, for its macros.
#include "asl.hpp"

namespace innerpath::cli {

Functions::Functions(const NlModel& model, std::vector<Item> items, Problem& problem)
    : items_(std::move(items)), asl_(make_asl(ASL_read_pfgh)) {
  std::vector<Index> nodes;
  for (const Item& item : items_) {
    nodes.push_back(item.node);
    at_.sign.push_back(item.sign);
  }
  SeparateCopies copies(model.expressions, model.variable_count(), nodes);
  read(copies.text);
  original_ = std::move(copies.original);
  at_.start = std::move(copies.start);

  ASL* asl = asl_.get();
  const auto entries = static_cast<std::size_t>(sphsetup(-1, 0, 1, 1));
  at_.column_start.assign(sputinfo->hcolstarts, sputinfo->hcolstarts + n_var + 1);
  at_.row.assign(sputinfo->hrownos, sputinfo->hrownos + entries);
  at_.hessian.resize(entries);
  at_.value.resize(items_.size());
  at_.x = at_.gradient = std::vector<double>(original_.size());
  test_.emplace(at_);
  for (std::size_t k = 0; k < items_.size(); ++k) problem.add_function(items_[k].owner, function_for(k));
}

/// The library opens only named files.
void Functions::read(const std::string& text) {
  ASL* asl = asl_.get();
  std::FILE* file = nullptr;
  std::string folder = std::filesystem::temp_directory_path() / "innerpath-XXXXXX";
  const HeldSignals until_removed;
  if (mkdtemp(folder.data()) != nullptr) {
    const std::string stub = folder + "/functions";
    if ((std::ofstream(stub + ".nl", std::ios::binary) << text).flush())
      survives(asl, [&] { file = jac0dim(stub.c_str(), static_cast<ftnlen>(stub.size())); });
    std::filesystem::remove_all(folder);
  }
  if (file == nullptr) throw Error(ErrorCode::file_error, "cannot write a temporary file in " + folder);
  if (pfgh_read(file, ASL_return_read_err | ASL_findgroups) != 0)
    refuse("a function has a number that is not finite");
}

Function Functions::function_for(std::size_t k) {
  const Index first = at_.start[k];
  const Index last = at_.start[k + 1];
  Function function;
  function.variables.assign(original_.begin() + first, original_.begin() + last);
  for (Index column = first; column < last; ++column) {
    for (Index entry = at_.column_start[column]; entry < at_.column_start[column + 1]; ++entry) {
      function.hessian_rows.push_back(original_[at_.row[entry]]);
      function.hessian_columns.push_back(original_[column]);
    }
  }
  function.evaluate = [this, k, first](Span<const double> x, double& value, Span<double> gradient,
                                       Span<double> hessian) {
    if (!move_to(x, k)) return false;
    value = at_.value[k];
    std::copy_n(at_.gradient.begin() + first, gradient.size(), gradient.data());
    std::copy_n(at_.hessian.begin() + at_.column_start[first], hessian.size(), hessian.data());
    return true;
  };
  return function;
}

bool Functions::move_to(Span<const double> x, std::size_t k) {
  // A failure may have been another function's.
  const bool is_inside = state_ >= State::inside;
  bool is_known = state_ != State::unknown;
  for (Index j = is_inside ? at_.start[k] : 0;
       is_known && j < (is_inside ? at_.start[k + 1] : at_.start.back()); ++j)
    is_known = at_.x[j] == x[original_[j]];
  if (is_known) return is_inside;

  for (std::size_t j = 0; j < original_.size(); ++j) at_.x[j] = x[original_[j]];
  ASL* asl = asl_.get();
  fint error = 0;
  conval(at_.x.data(), at_.value.data(), &error);
  if (error == 0) jacval(at_.x.data(), at_.gradient.data(), &error);
  std::vector<double> weights(items_.size(), 1);
  const auto is_finite = [](const std::vector<double>& values) {
    return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
  };
  const bool is_defined = error == 0 &&
                          survives(asl, [&] { sphes(at_.hessian.data(), -1, nullptr, weights.data()); }) &&
                          is_finite(at_.value) && is_finite(at_.gradient) && is_finite(at_.hessian);
  state_ = is_defined ? State::inside : State::outside;
  return is_defined;
}

void Functions::move_to(Span<const double> x) {
  state_ = State::unknown;
  move_to(x, 0);
}

std::optional<Index> Functions::find_wrong_curvature() {
  if (state_ != State::inside || !test_) return std::nullopt;
  if (const std::optional<std::size_t> wrong = test_->find_wrong(at_)) return items_[*wrong].owner;
  state_ = State::tested;
  return std::nullopt;
}

}  // namespace innerpath::cli
