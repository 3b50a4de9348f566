#include "nl_file.hpp"

#include <array>
#include <cstddef>
#include <filesystem>
#include <fstream>

// The last, for its macros.
#include "asl.hpp"

namespace innerpath::cli {
namespace {

enum Opcode : std::size_t {
  kPlus = 0,
  kMinus = 1,
  kTimes = 2,
  kDivide = 3,
  kPower = 5,
  kNegate = 16,
  kSumList = 54,
  kToConstantPower = 76,
  kSquare = 77,
  kOfConstantBase = 78,
  kNumber = 80,
  kVariable = 82,
};

/// From tanh to acos, but for atan2, which takes two arguments.
bool is_smooth_call(std::size_t code) {
  return code >= 37 && code <= 53 && code != 48;
}

std::string name_of_operator(std::size_t code) {
  constexpr std::array<std::pair<std::size_t, const char*>, 9> kNames{{{4, "mod"},
                                                                       {11, "min"},
                                                                       {12, "max"},
                                                                       {13, "floor"},
                                                                       {14, "ceil"},
                                                                       {15, "abs"},
                                                                       {35, "if-then-else"},
                                                                       {64, "a piecewise-linear term"},
                                                                       {79, "an imported function"}}};
  for (const auto& [known, name] : kNames) {
    if (known == code) return name;
  }
  return "operator " + std::to_string(code);
}

/// Copies the library's trees, in which an operator's field holds its opcode.
class Copier {
 public:
  Copier(ASL_fg* source, NlModel& model)
      : asl(source), model_(model), out_(model.expressions), defined_(ncom0 + ncom1, -1) {}

  template <class Gradient>
  Index body(Index owner, const expr* nonlinear, const Gradient* linear) {
    owner_ = owner;
    if (nonlinear == nullptr)
      refuse("the file has no expression for " + model_.describe(owner) + ": it may be cut short");
    std::vector<Operand> operands{{1, copy(nonlinear, 0)}};
    for (; linear != nullptr; linear = linear->next)
      operands.push_back({linear->coef, checked(linear->varno, n_var)});
    return out_.sum(operands);
  }

 private:
  static std::size_t code_of(const expr* e) { return reinterpret_cast<std::size_t>(e->op); }
  static Index checked(std::ptrdiff_t index, Index count) {
    if (index < 0 || index >= count) refuse("the file uses a variable that it does not declare");
    return static_cast<Index>(index);
  }

  // NOLINTBEGIN(misc-no-recursion): the depth is limited.
  Index copy(const expr* e, int depth) {
    constexpr int kDeepest = 5000;
    if (++depth > kDeepest) refuse(model_.describe(owner_) + " is nested more than 5000 deep");
    const std::size_t code = code_of(e);
    switch (code) {
      case kNumber:
        return out_.sum({}, reinterpret_cast<const expr_n*>(e)->v);
      case kVariable:
        return variable(reinterpret_cast<const expr_v*>(e), depth);
      case kPlus:
      case kMinus:
      case kNegate:
      case kSumList:
        return sum(e, depth);
      case kSquare:
        return power(e->L.e, out_.sum({}, 2), depth);
      case kPower:
      case kToConstantPower:
      case kOfConstantBase:
        return power(e->L.e, copy(e->R.e, depth), depth);
      case kTimes:
      case kDivide: {
        const Index left = copy(e->L.e, depth);
        const Index right = copy(e->R.e, depth);
        return code == kTimes ? out_.product(left, right) : out_.quotient(left, right);
      }
      default:
        if (is_smooth_call(code)) return out_.call(static_cast<int>(code), copy(e->L.e, depth));
        refuse(model_.describe(owner_) + " has " + name_of_operator(code) +
               ", which is not supported: a function must be smooth");
    }
  }

  /// A chain of sums counts as one level.
  Index sum(const expr* e, int depth) {
    std::vector<Operand> operands;
    for (; code_of(e) == kPlus || code_of(e) == kMinus; e = e->L.e)
      operands.push_back({code_of(e) == kPlus ? 1.0 : -1.0, copy(e->R.e, depth)});
    if (code_of(e) == kSumList) {
      for (expr** each = e->L.ep; each < e->R.ep; ++each) operands.push_back({1, copy(*each, depth)});
    } else {
      operands.push_back(code_of(e) == kNegate ? Operand{-1, copy(e->L.e, depth)}
                                               : Operand{1, copy(e, depth)});
    }
    return out_.sum(operands);
  }

  /// |y|^p has two derivatives if p >= 2.
  Index power(const expr* base, Index exponent, int depth) {
    if (code_of(base) != opcode::kAbs || !out_.is_number(exponent) || out_[exponent].constant < 2)
      return out_.power(copy(base, depth), exponent);
    return out_.power(out_.call(opcode::kAbs, copy(base->L.e, depth)), exponent);
  }

  Index variable(const expr_v* e, int depth) {
    const Index index = checked(e - var_e, n_var + ncom0 + ncom1);
    if (index < n_var) return index;
    const Index k = index - n_var;
    if (defined_[k] < 0)
      defined_[k] = k < ncom0 ? definition(cexps[k], depth) : definition(cexps1[k - ncom0], depth);
    return defined_[k];
  }

  template <class Common>
  Index definition(const Common& common, int depth) {
    if (common.e == nullptr) refuse("the file uses a defined variable that it does not define");
    std::vector<Operand> operands{{1, copy(common.e, depth)}};
    for (const linpart& term : std::span(common.L, common.nlin)) {
      const char* value = reinterpret_cast<const char*>(term.v.rp);
      operands.push_back({term.fac, copy(reinterpret_cast<const expr*>(value - offsetof(expr_v, v)), depth)});
    }
    return out_.sum(operands);
  }
  // NOLINTEND(misc-no-recursion)

  ASL_fg* asl;  // NOLINT(readability-identifier-naming): the library's macros need this name
  const NlModel& model_;
  Expressions& out_;
  std::vector<Index> defined_;
  Index owner_ = kObjective;
};

std::vector<std::string> names_from(const std::string& path, char letter, Index count) {
  std::vector<std::string> names(count);
  std::ifstream file(path);
  for (Index k = 0; k < count; ++k) {
    if (std::getline(file, names[k]) && names[k].ends_with('\r')) names[k].pop_back();
    if (names[k].empty()) names[k] = letter + std::to_string(k);
  }
  return names;
}

std::vector<double> unless_zero(const double* values, Index count) {
  if (values == nullptr || std::all_of(values, values + count, [](double value) { return value == 0; }))
    return {};
  return {values, values + count};
}

void require_continuous(ASL* asl, const NlModel& model) {
  // The file has its integer variables at the end of each of four groups.
  const std::array<std::pair<int, int>, 4> groups{
      {{nlvb, nlvbi}, {nlvc, nlvci}, {nlvo, nlvoi}, {n_var, nbv + niv}}};
  for (const auto& [end, count] : groups) {
    if (count > 0)
      refuse("variable '" + model.variable_names.at(end - count) + "' is an integer, which is not supported");
  }
  for (Index row = 0; n_cc > 0 && row < n_con; ++row) {
    if (cvar[row] != 0) refuse(model.describe(row) + " is a complementarity, which is not supported");
  }
  for (const char* name : {"sos", "sosno"}) {
    if (suf_get(name, ASL_Sufkind_var | ASL_Sufkind_input) != nullptr)
      refuse("SOS constraints are not supported");
  }
}

/// A file that ends between two segments is no error to the library.
void require_whole(ASL* asl) {
  std::int64_t terms = 0;
  for (Index row = 0; row < n_con; ++row) {
    for (const cgrad* term = Cgrad[row]; term != nullptr; term = term->next) ++terms;
  }
  for (Index objective = 0; objective < n_obj; ++objective) {
    for (const ograd* term = Ograd[objective]; term != nullptr; term = term->next) ++terms;
  }
  if (terms != std::int64_t{nzc} + nzo)
    refuse("the file does not hold what its header declares: it may be cut short");
}

void declare_suffixes(ASL* asl) {
  constexpr int kAnswer = ASL_Sufkind_real | ASL_Sufkind_outonly;
  const auto suffix = [](const char* name, int kind) {
    return SufDecl{const_cast<char*>(name), nullptr, kind, 0};
  };
  std::array all{suffix("sos", ASL_Sufkind_var), suffix("sosno", ASL_Sufkind_real), suffix("rc", kAnswer),
                 suffix("ipopt_zL_out", kAnswer), suffix("ipopt_zU_out", kAnswer)};
  suf_declare(all.data(), all.size());
}

}  // namespace

void take_names(const std::string& stub, Problem& problem) {
  Index k = 0;
  for (const std::string& name : names_from(stub + ".col", 'v', problem.variable_count()))
    problem.set_variable_name(k++, name);
  k = 0;
  for (const std::string& name : names_from(stub + ".row", 'C', problem.row_count()))
    problem.set_row_name(k++, name);
}

NlFile::NlFile(const std::string& stub)
    : asl_(make_asl(ASL_read_fg)), stub_(stub.ends_with(".nl") ? stub.substr(0, stub.size() - 3) : stub) {
  ASL* asl = asl_.get();
  declare_suffixes(asl);
  return_nofile = 1;
  want_xpi0 = 3;
  if (!survives(asl, [&] { file_ = jac0dim(stub_.c_str(), static_cast<ftnlen>(stub_.size())); }))
    refuse(stub_ + ".nl does not start with the header of an NL file");
  if (file_ == nullptr) throw Error(ErrorCode::file_error, "cannot open " + stub_ + ".nl");
  // The library allocates for the sizes that the header declares.
  if (std::int64_t{n_var} + n_con > static_cast<std::int64_t>(std::filesystem::file_size(stub_ + ".nl")))
    refuse(stub_ + ".nl does not hold what its header declares: it may be cut short");
}

NlModel NlFile::read() {
  auto* asl = reinterpret_cast<ASL_fg*>(asl_.get());
  if (n_lcon > 0) refuse("logical constraints are not supported");
  if (nfunc > 0) refuse("imported functions are not supported");
  NlModel model;
  // A limit that the file fails to give stays NaN, and is refused.
  for (auto [side, count] : {std::pair{&model.lower, n_var},
                             {&model.upper, n_var},
                             {&model.row_lower, n_con},
                             {&model.row_upper, n_con}})
    side->assign(count, std::numeric_limits<double>::quiet_NaN());
  LUv = model.lower.data();
  Uvx = model.upper.data();
  LUrhs = model.row_lower.data();
  Urhsx = model.row_upper.data();
  if (fg_wread(file_, ASL_return_read_err | ASL_omit_all_suffixes) != 0)
    refuse(stub_ + ".nl is damaged, or cut short");
  LUv = Uvx = LUrhs = Urhsx = nullptr;
  require_whole(asl_.get());
  model.variable_names = names_from(stub_ + ".col", 'v', n_var);
  model.row_names = names_from(stub_ + ".row", 'C', n_con);
  require_continuous(asl_.get(), model);
  model.x = unless_zero(X0, n_var);
  model.row_duals = unless_zero(pi0, n_con);
  model.maximise = n_obj > 0 && objtype[0] != 0;

  model.expressions = Expressions(n_var);
  Copier copier(asl, model);
  for (Index row = 0; row < n_con; ++row) model.bodies.push_back(copier.body(row, con_de[row].e, Cgrad[row]));
  model.bodies.push_back(n_obj > 0 ? copier.body(kObjective, obj_de[0].e, Ograd[0])
                                   : model.expressions.sum({}));
  return model;
}

void NlFile::write_solution(const std::string& message, int code, Result result) {
  ASL* asl = asl_.get();
  const bool has_point = !result.x.empty();
  // Scripts for Ipopt read the bounds' duals from its two suffixes.
  std::vector<double> of_lower(result.x.size());
  std::vector<double> of_upper(result.x.size());
  if (has_point) {
    const double sense = n_obj > 0 && objtype[0] != 0 ? -1 : 1;
    for (Index j = 0; j < n_var; ++j)
      (sense * result.bound_duals[j] > 0 ? of_lower : of_upper)[j] = result.bound_duals[j];
    suf_rput("rc", ASL_Sufkind_var, result.bound_duals.data());
    suf_rput("ipopt_zL_out", ASL_Sufkind_var, of_lower.data());
    suf_rput("ipopt_zU_out", ASL_Sufkind_var, of_upper.data());
  }
  amplflag = 1;
  solve_result_num = code;
  const std::string path = stub_ + ".sol";
  if (write_solf_ASL(asl, message.c_str(), has_point ? result.x.data() : nullptr,
                     has_point ? result.row_duals.data() : nullptr, nullptr, path.c_str()) != 0)
    throw Error(ErrorCode::file_error, "cannot write " + path);
}

}  // namespace innerpath::cli
