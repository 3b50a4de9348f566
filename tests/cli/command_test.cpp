#include <doctest/doctest.h>
#include <sys/wait.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

doctest::Approx near(double value) {
  return doctest::Approx(value).epsilon(1e-6);
}

/// A scratch folder that holds the samples, and a shell in it that has the command on its path.
struct Shell {
  Shell() {
    REQUIRE(mkdtemp(folder.data()) != nullptr);
    fs::copy(INNERPATH_SAMPLES, folder);
  }
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell() {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }

  /// Returns the exit status, and fills `out` and `err`.
  int run(const std::string& script) {
    const std::string setting = "cd '" + folder + "' && PATH='" INNERPATH_COMMAND_FOLDER "':$PATH && ";
    const int status = std::system((setting + "(" + script + "\n) >out 2>err").c_str());
    out = read("out");
    err = read("err");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  Json solve(const std::string& arguments, int expected_status) {
    CAPTURE(arguments);
    const int status = run("innerpath solve " + arguments + " --output result.json");
    REQUIRE_MESSAGE(status == expected_status, err);
    return Json::parse(read("result.json"));
  }

  /// The script must end in status 2 with `cause` on standard error, and leave "kept" as it was.
  void check_refusal(const std::string& script, const std::string& cause) {
    CAPTURE(script);
    write("kept", "earlier result");
    CHECK(run(script) == 2);
    CHECK_MESSAGE(has(err, cause), err);
    CHECK(read("kept") == "earlier result");
    for (const auto& file : fs::directory_iterator(folder)) CHECK(!has(file.path().filename(), "innerpath"));
  }

  std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder + "/" + name).rdbuf();
    return text.str();
  }
  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder + "/" + name) << text;
  }

  std::string folder = fs::temp_directory_path() / "innerpath-XXXXXX";
  std::string out;
  std::string err;
};

TEST_CASE("compare draws a curve for each method that takes the problem, with a point for each iterate") {
  Shell shell;
  REQUIRE(shell.run("cp portfolio.lp 'a<b.lp' && innerpath compare 'a<b.lp' gaps.svg") == 0);
  CHECK(has(shell.out, "target-following     optimal"));
  const std::string plot = shell.read("gaps.svg");
  CHECK(has(plot, ">a&#60;b.lp<"));
  CHECK(shell.run("test $(grep -c '<circle' gaps.svg) = 6") == 0);
  const std::size_t first = plot.find("points=");
  const std::string points = plot.substr(first, plot.find('\n', first) - first);
  CHECK(std::count(points.begin(), points.end(), ',') ==
        shell.solve("portfolio.lp", 0)["iterations"].get<int>() + 1);

  CHECK(shell.run("innerpath compare portfolio.lp - --steps textbook") == 0);
  CHECK(has(shell.err, "iri-imai with textbook steps needs"));
  CHECK(has(shell.out, "not applicable"));
  CHECK(shell.run("innerpath compare infeasible.lp gaps.svg") == 1);
  CHECK(shell.run("innerpath compare portfolio.lp portfolio.lp") == 2);
}

}  // namespace

TEST_CASE_FIXTURE(Shell, "solve: the result holds the answer, its duals and the names") {
  const Json result = solve("disc.mps", 0);
  CHECK(result.at("status") == "optimal");
  CHECK(result.at("objective").get<double>() == near(-2));
  CHECK(result.at("x").at(1).get<double>() == near(-1));
  CHECK(result.at("row_activity").at(0).get<double>() == near(2));
  CHECK(result.at("row_duals").at(0).get<double>() == near(-0.5));
  CHECK(result.at("bound_duals").size() == 2);
  CHECK(result.at("variable_names") == Json::array({"x", "y"}));
  CHECK(result.at("row_names") == Json::array({"disc"}));
  CHECK(result.at("symbolic_analyses") == 1);
  CHECK(result.at("factorisations").get<int>() >= result.at("iterations").get<int>());
  CHECK(!result.contains("ray"));
  CHECK(has(out, "optimal"));
  CHECK(err.empty());
}

TEST_CASE_FIXTURE(Shell, "solve: each sample reaches the optimum that it states, quietly if asked") {
  CHECK(solve("blend.mps --quiet", 0).at("objective").get<double>() == near(27));
  CHECK(solve("nearest.qps --quiet --no-presolve --threads 1", 0).at("objective").get<double>() == near(3));
  CHECK(solve("- --quiet < portfolio.lp", 0).at("objective").get<double>() == near(0.07));
  CHECK(out.empty());
  CHECK(err.empty());
}

TEST_CASE_FIXTURE(Shell, "solve: any other status exits with 1 and still writes the result") {
  CHECK(solve("infeasible.lp", 1).at("status") == "infeasible");
  CHECK(solve("unbounded.lp", 1).at("ray").at(0).get<double>() > 0);
  CHECK(solve("disc.mps --time-limit 1e-9", 1).at("status") == "time_limit");
  const Json limited = solve("disc.mps --max-iterations 1", 1);
  CHECK(limited.at("status") == "iteration_limit");
  CHECK(limited.at("x").size() == 2);
}

TEST_CASE_FIXTURE(Shell, "solve: the iterations of a fallback are counted apart") {
  CHECK(solve("disc.mps", 0).at("fallback_iterations") == 0);
  // It is unbounded along a curve and has no ray, so every attempt is made.
  write("curve.lp", "max x\nst\n - y + [ x^2 ] <= 0\nend\n");
  CHECK(solve("curve.lp", 1).at("fallback_iterations").get<int>() > 0);
}

TEST_CASE_FIXTURE(Shell, "solve: the method and the tolerances reach the solver") {
  const Json other = solve("disc.mps --method value-estimation --lower-bound -1e3", 0);
  CHECK(other.at("method") == "value-estimation");
  CHECK(other.at("fallback_iterations") == 0);
  CHECK(other.at("bound_updates").get<int>() > 0);
  const int strict = solve("disc.mps", 0).at("iterations");
  CHECK(solve("disc.mps --tol-abs 0.1 --tol-rel 0", 0).at("iterations").get<int>() < strict);
}

TEST_CASE_FIXTURE(Shell, "solve: the factorisation and the papers' parameters reach the solver") {
  solve("disc.mps --factorisation cholmod", 0);
  CHECK_MESSAGE(has(out, "CHOLMOD"), out);
  solve("disc.mps --factorisation supernodal", 0);
  CHECK(!has(out, "CHOLMOD"));
  const std::string textbook = "disc.mps --method iri-imai --steps textbook --optimal-value -2";
  CHECK(solve(textbook + " --l 40", 0).at("potential") != solve(textbook, 0).at("potential"));
  check_refusal("innerpath solve " + textbook + " --l 0.5 -o kept", "0.5");
  check_refusal("innerpath solve disc.mps --q nan -o kept", "q is NaN");
}

TEST_CASE_FIXTURE(Shell, "solve: a conic file gives its cones' duals, in each format that holds it") {
  CHECK(run("innerpath convert norm.cbf norm.mps && innerpath convert norm.mps again.cbf.gz") == 0);
  for (const char* file : {"norm.cbf", "norm.mps", "again.cbf.gz"}) {
    const Json result = solve(file, 0);
    CHECK(result.at("objective").get<double>() == near(3 * std::sqrt(2.0)));
    CHECK(result.at("cone_duals").at(0).at(2).get<double>() == near(std::sqrt(0.5)));
  }
  check_refusal("innerpath convert disc.mps disc.cbf", "quadratic part of row 'disc'");
}

TEST_CASE_FIXTURE(Shell, "solve: Ctrl-C or SIGTERM returns the best point") {
  for (const std::string signal : {"INT", "TERM"}) {
    // The pipe opens only once the command is ready, and holds it until the signal has been sent.
    CHECK(run("rm -f pipe result.json; mkfifo pipe; innerpath solve pipe -o result.json & { kill -" + signal +
              " $!; cat disc.mps; } >pipe; wait $!") == 1);
    const Json result = Json::parse(read("result.json"));
    CHECK(result.at("status") == "interrupted");
    CHECK(result.at("x").size() == 2);
  }
}

TEST_CASE_FIXTURE(Shell, "solve: names stay text in the result and on the terminal") {
  const std::string name = "a\"\x1b[31m\xc2\x9b\xe2\x80\xae\xe2\x80\xac";
  write("odd.mps", "NAME " + name + "\nROWS\n L " + name + "\nCOLUMNS\n x " + name + " 1\nRHS\n r " + name +
                       " -1\nENDATA\n");
  CHECK(solve("odd.mps", 1).at("row_names").at(0) == name);
  CHECK((out + err + read("result.json")).find_first_of("\x1b\x9b\xae") == std::string::npos);
  CHECK(run("innerpath info odd.mps") == 0);
  CHECK(has(out, R"(a"\x1b[31m\xc2\x9b\xe2\x80\xae)"));
}

TEST_CASE_FIXTURE(Shell, "solve: a warning goes to standard error and into the result") {
  write("unhalved.lp", "min\n [ x^2 ]\nend\n");
  CHECK(has(solve("unhalved.lp --quiet", 0).at("warnings").at(0), "line 2"));
  CHECK(has(err, "warning: unhalved.lp: line 2"));
}

TEST_CASE_FIXTURE(Shell, "bad input or usage exits with 2, names the cause and damages nothing") {
  write("cut.mps", "ROWS\n N obj\nCOLUMNS\n x obj");
  write("whole.lp", "min x\ngeneral\n x\nend\n");
  write("saddle.lp", "min [ x * y ] / 2\nend\n");
  check_refusal("innerpath solve cut.mps -o kept", "cut.mps: line 4");
  check_refusal("innerpath convert cut.mps kept", "cut.mps: line 4");
  check_refusal("innerpath solve whole.lp -o kept", "'x' is integer");
  check_refusal("innerpath solve saddle.lp -o kept", "convex");
  check_refusal("innerpath solve missing.mps -o kept", "missing.mps: cannot open");
  check_refusal("innerpath solve disc.mps -o kept --method simplex", "'simplex' is not one of");
  check_refusal("innerpath solve disc.mps -o kept --tol-abs -1", "tol_abs");
  check_refusal("innerpath solve disc.mps -o kept --tol-abs 0,1", "'0,1' is not a number");
  check_refusal("innerpath solve disc.mps -o kept --threads 1.5", "whole number");
  check_refusal("innerpath solve disc.mps -o kept --fast", "--fast");
  check_refusal("innerpath solve", "FILE");
  check_refusal("innerpath disc.mps", "expected a command");
  check_refusal("innerpath convert disc.mps disc.lp", "writes MPS");
}

TEST_CASE_FIXTURE(Shell, "output: a path that cannot be written is found before the solve") {
  check_refusal("innerpath solve disc.mps -o missing/result.json", "missing/result.json: cannot write");
  CHECK(out.empty());
  check_refusal("innerpath solve disc.mps -o .", "Is a directory");
  check_refusal("ln -s kept link; innerpath solve kept -o link", "would overwrite the input");
}

TEST_CASE_FIXTURE(Shell, "output: a write that fails halfway leaves the earlier file") {
  write("long.lp", "min " + std::string(5000, 'x') + "\nend\n");
  check_refusal("ulimit -f 2; innerpath solve long.lp -q -o kept", "kept: cannot write");
  check_refusal("ulimit -f 2; innerpath convert long.lp kept", "kept: cannot write");
}

TEST_CASE_FIXTURE(Shell, "output: SIGTERM during a write leaves a whole file, and no draft") {
  write("wide.cbf", "VER\n1\nOBJSENSE\nMIN\nVAR\n30000 1\nF 30000\n");
  // The pipe opens once the output's folder has been tried, so the next draft is the real one.
  run("mkfifo pipe; innerpath convert pipe wide.mps & cat wide.cbf >pipe\n"
      "until set -- .innerpath-*; [ -e $1 ] || [ -e wide.mps ] || ! kill -0 $!; do :; done; kill -TERM $!; "
      "wait $!");
  CHECK(read("wide.mps").ends_with("ENDATA\n"));
  for (const auto& file : fs::directory_iterator(folder)) CHECK(!has(file.path().filename(), "innerpath"));
}

TEST_CASE_FIXTURE(Shell, "output: links, permissions and pipes stay what they are") {
  CHECK(run("echo old >real; chmod 640 real; ln -s real result.json; ln -s new dangling") == 0);
  solve("disc.mps", 0);
  CHECK(has(read("real"), "optimal"));
  CHECK(fs::status(folder + "/real").permissions() == static_cast<fs::perms>(0640));
  CHECK(run("innerpath convert disc.mps dangling") == 0);
  CHECK(has(read("new"), "ENDATA"));
  CHECK(run("innerpath solve disc.mps -o /dev/fd/3 3>&1 >log | cat") == 0);
  CHECK(Json::parse(out).at("status") == "optimal");
}

TEST_CASE_FIXTURE(Shell, "output: on standard output the result stands alone") {
  for (const std::string path : {"-", "/dev/stdout"}) {
    CHECK(run("innerpath solve disc.mps -o " + path) == 0);
    CHECK(Json::parse(out).at("status") == "optimal");
    CHECK(has(err, "optimal"));
    CHECK(run("echo first; innerpath convert disc.mps " + path) == 0);
    CHECK(out.starts_with("first\nNAME"));
  }
}

TEST_CASE_FIXTURE(Shell, "convert: the written file solves to the same bits") {
  CHECK(run("innerpath convert portfolio.lp portfolio.mps.gz") == 0);
  CHECK(read("portfolio.mps.gz").starts_with("\x1f\x8b"));
  const Json original = solve("portfolio.lp", 0);
  const Json converted = solve("portfolio.mps.gz", 0);
  for (const char* field : {"x", "row_duals", "variable_names", "row_names", "sense"}) {
    CHECK(original.at(field) == converted.at(field));
  }
}

void check_same_numbers(const Json& now, const Json& old) {
  REQUIRE(now.size() == old.size());
  for (std::size_t k = 0; k < old.size(); ++k) {
    if (old.at(k).is_array()) {
      check_same_numbers(now.at(k), old.at(k));
    } else {
      CHECK(std::abs(now.at(k).get<double>() - old.at(k).get<double>()) < 1e-3);
    }
  }
}

void check_same_result(const Json& now, const Json& old) {
  for (const auto& field : old.items()) {
    CAPTURE(field.key());
    CHECK(now.at(field.key()).type() == field.value().type());
  }
  for (const char* field : {"status", "method", "steps", "name", "sense", "variable_names", "row_names"}) {
    CHECK(now.at(field) == old.at(field));
  }
  CHECK(now.at("objective").get<double>() == near(old.at("objective")));
  for (const char* field : {"x", "bound_duals", "row_activity", "row_duals"}) {
    check_same_numbers(now.at(field), old.at(field));
  }
}

TEST_CASE_FIXTURE(Shell, "the MPS file and the result of release 1.0.0 mean what they did") {
  fs::copy(INNERPATH_RELEASED_FILES, folder);
  CHECK(run("innerpath convert model.lp new.mps && innerpath convert written-by-1.0.0.mps old.mps") == 0);
  CHECK(err.empty());
  CHECK(read("old.mps") == read("new.mps"));
  CHECK(read("new.mps") == read("written-by-1.0.0.mps"));
  check_same_result(solve("written-by-1.0.0.mps", 0), Json::parse(read("result-of-1.0.0.json")));
}

TEST_CASE_FIXTURE(Shell, "the CBF file and the result of release 1.1.0 mean what they did") {
  fs::copy(INNERPATH_RELEASED_FILES, folder);
  CHECK(run("innerpath convert model.cbf new.cbf && innerpath convert written-by-1.1.0.cbf old.cbf") == 0);
  CHECK(err.empty());
  CHECK(read("old.cbf") == read("new.cbf"));
  CHECK(read("new.cbf") == read("written-by-1.1.0.cbf"));
  const Json old = Json::parse(read("result-of-1.1.0.json"));
  const Json now = solve("written-by-1.1.0.cbf", 0);
  check_same_result(now, old);
  check_same_numbers(now.at("cone_duals"), old.at("cone_duals"));
}

TEST_CASE_FIXTURE(Shell, "semidefinite files are written as they were, and their results are packed") {
  fs::copy(INNERPATH_RELEASED_FILES, folder);
  for (const std::string name : {"model.dat-s", "matrices.cbf"}) {
    CHECK(run(std::string("innerpath convert ").append(name).append(" new-").append(name)) == 0);
    CHECK(err.empty());
    CHECK(read("new-" + name) == read("written-" + name));
  }
  const auto check_vector = [](const Json& found, const std::vector<double>& expected) {
    REQUIRE(found.size() == expected.size());
    for (std::size_t k = 0; k < expected.size(); ++k)
      CHECK(std::abs(found.at(k).get<double>() - expected[k]) < 1e-4);
  };
  const double root = std::sqrt(2.0);
  const Json blocks = solve("written-model.dat-s", 0);
  check_vector(blocks.at("x"), {2, 0.5});
  check_vector(blocks.at("row_duals"), {0.75, 0.25, -root / 2, 1, 0});
  check_vector(blocks.at("cone_duals").at(0), {0.25, -root / 2, 1});
  check_vector(blocks.at("cone_duals").at(1), {0});
  const Json matrices = solve("written-matrices.cbf", 0);
  check_vector(matrices.at("x"), {3, 0.5, -root / 2, 0.5});
  check_vector(matrices.at("cone_duals").at(0), {1, root, 1});
  check_vector(matrices.at("cone_duals").at(1), {0.5, root / 2, 0.5});

  CHECK(run("innerpath info model.dat-s") == 0);
  CHECK((has(out, "2 semidefinite") && has(out, "2 by 2")));
  check_refusal("innerpath convert model.dat-s model.mps", "it is semidefinite");
  write("large.dat-s", "1\n1\n100000\n1\n");
  check_refusal("innerpath solve large.dat-s", "order 100000 is too large");
}

TEST_CASE_FIXTURE(Shell, "info, --version and --help print and exit with 0") {
  CHECK(run("innerpath info portfolio.lp") == 0);
  for (const char* part : {"QCQP, maximise", "2 (1 bounded below, 1 bounded on both sides)",
                           "2 (1 bounded above, 1 equality)", "4.0e-02 to 1.0e-01"}) {
    CHECK_MESSAGE(has(out, part), out);
  }
  CHECK(run("innerpath --version") == 0);
  CHECK(out == "innerpath " INNERPATH_EXPECTED_VERSION "\n");
  CHECK(run("innerpath solve --help") == 0);
  CHECK(has(out, "target-following"));
}

TEST_CASE_FIXTURE(Shell, "solve: a conflict and a relaxation are printed by name, and written") {
  write(
      "short.lp",
      "Minimize\n x + y\nSubject To\n idle: x - y <= 9\n need: x + y >= 3\nBounds\n x <= 1\n y <= 1\nEnd\n");
  Json result = solve("short.lp --conflict-model why.mps --relax 'ne*=3' --relax y", 1);
  CHECK(result.at("status") == "infeasible");
  CHECK(result.at("conflict") ==
        Json::parse(R"({"row_lower": [1], "row_upper": [], "lower": [], "upper": [0, 1],
                                                 "cones": [], "irreducible": true})"));
  CHECK(result.at("relaxation").at("upper").at(1).get<double>() == near(1));
  CHECK(result.at("relaxation").at("objective").get<double>() == near(3));
  CHECK(has(out, "  row need >= 3\n  variable x <= 1\n  variable y <= 1\n"));
  CHECK(has(out, "  variable y <= 2"));
  result = solve("why.mps", 1);
  CHECK(result.at("row_names") == Json::array({"need"}));
  CHECK(!result.contains("conflict"));
  CHECK(!solve("disc.mps --conflict --relax rows", 0).contains("conflict"));
  check_refusal("innerpath solve short.lp --relax z -o kept", "no row or variable is named 'z'");
  check_refusal("innerpath solve short.lp --relax x=0 -o kept", "must be positive");
}
