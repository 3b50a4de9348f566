#include "methods/strategy.hpp"

#include "linalg/error.hpp"
#include "methods/following/path_following.hpp"
#include "methods/following/target_following.hpp"
#include "methods/predictor_corrector/predictor_corrector.hpp"
#include "methods/primal/iri_imai.hpp"
#include "methods/primal/potential_reduction.hpp"
#include "methods/primal/value_estimation.hpp"
#include "model/tolerances.hpp"

namespace innerpath::core {

std::unique_ptr<Strategy> make_strategy(const Context& context) {
  if (context.settings.method != Method::predictor_corrector && !context.program.cones().empty()) {
    throw Error(ErrorKind::not_applicable,
                std::string(name_of(context.settings.method)) +
                    " takes no second-order, exponential or power cone, and no semidefinite one; the "
                    "default method, predictor-corrector, does");
  }
  switch (context.settings.method) {
    case Method::predictor_corrector:
      return std::make_unique<PredictorCorrector>(context);
    case Method::iri_imai:
      return std::make_unique<IriImai>(context);
    case Method::value_estimation:
      return std::make_unique<ValueEstimation>(context);
    case Method::potential_reduction:
      return std::make_unique<PotentialReduction>(context);
    case Method::path_following:
      return make_path_following(context);
    case Method::target_following:
      return make_target_following(context);
  }
  throw Error(ErrorKind::invalid_argument, "there is no such method");
}

double gap_tolerance_at(const Context& context, double objective) {
  const double factor = context.program.scaling().function.back();
  const double least = context.least_objective != nullptr ? *context.least_objective : 1;
  const Tolerances tolerances{context.settings.tol_abs, context.settings.tol_rel};
  return std::abs(factor) *
         tolerances.gap(objective / factor, context.program.problem().constant, least / std::abs(factor));
}

void refuse_textbook(const MethodSettings& settings, std::string_view what) {
  throw Error(ErrorKind::not_applicable, std::string(name_of(settings.method)) +
                                             " with textbook steps needs " + std::string(what) +
                                             "; long steps do not");
}

std::string_view name_of(Method method) {
  switch (method) {
    case Method::iri_imai:
      return "iri-imai";
    case Method::value_estimation:
      return "value-estimation";
    case Method::potential_reduction:
      return "potential-reduction";
    case Method::path_following:
      return "path-following";
    case Method::target_following:
      return "target-following";
    case Method::predictor_corrector:
      break;
  }
  return "predictor-corrector";
}

}  // namespace innerpath::core
