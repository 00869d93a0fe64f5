"""Imported SBML models against their exact solutions, and what the importer refuses."""

import math
import os
import subprocess
import sys

import libsbml
import pytest
from harness import BIN, SOURCE, TIMEOUT, morphogen, run, sets
from sbml_models import (compartment, document, element, function, initial, mathml, parameter,
                         reaction, rule, species)

from morphogen.sbml.cli import main

MATHML = "http://www.w3.org/1998/Math/MathML"
DECAY = (compartment(size=2), species("A", amount=6), parameter("k", 0.5),
         reaction("decay", {"A": 1}, {}, "k*A*cell"))


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MORPHOGEN", str(BIN / "morphogen"))


def imported(text, *options, expect=0):
    with open("model.xml", "wb") as file:
        file.write(text if isinstance(text, bytes) else text.encode())
    assert main(["model.xml", *options]) == expect
    return os.path.abspath("model.toml")


def assert_at_time_1(text, expected, *changes):
    result = run(imported(text, "--overwrite"), "out", "--overwrite", *sets("time.end=1", *changes))
    found = {name: result.observables[f"mean_{name}"] for name in expected}
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-12)
    return result


def test_the_command_gives_an_input_whose_constants_can_be_changed(tmp_path):
    (tmp_path / "decay.xml").write_text(document(*DECAY, parameter("idle", 1)))
    morphogen("decay.xml", "-o", "in/mine.toml", program="morphogen-import")
    result = run(tmp_path / "in/mine.toml", "out",
                 *sets("time.end=1", "kinetics.k=2", "kinetics.cell=3", "species.A.diffusion=1"))
    assert result.observables["mean_A"] == pytest.approx(2 * math.exp(-2), rel=1e-5)


def test_a_chain_of_a_hundred_species():
    """Each decays into the next at the same rate, which gives a Poisson distribution."""
    chain = [species(f"S{link}", float(link == 0)) for link in range(100)]
    steps = [reaction(f"r{link}", {f"S{link}": 1}, {f"S{link + 1}": 1}, f"60*S{link}")
             for link in range(99)]
    result = run(imported(document(compartment(), *chain, *steps)), "out",
                 *sets("time.end=1", "mesh.cells=1", "time.tolerance=1e-4"))
    for link in (40, 60, 80):
        assert result.observables[f"mean_S{link}"] == pytest.approx(
            60**link * math.exp(-60) / math.factorial(link), rel=1e-3)


def test_amounts_concentrations_and_species_that_reactions_leave_alone():
    assert_at_time_1(document(
        compartment(size=2), compartment("nucleus", 0.25),
        compartment("point", None, spatialDimensions=0),
        species("A", amount=6), species("B", 1, compartment="nucleus"),
        species("N", 4, hasOnlySubstanceUnits=True), species("P", amount=1, compartment="point"),
        species("food", 5, boundaryCondition=True), species("enzyme", 7, constant=True),
        reaction("move", {"A": 2, "food": 1}, {"B": 3, "N": 1, "P": 0.5}, "food*enzyme/35")),
        {"A": 2, "B": 13, "N": 9, "P": 1.5, "food": 5, "enzyme": 7})


def test_local_parameters_and_arguments_hide_other_ids():
    assert_at_time_1(document(
        compartment(), species("A", 0), species("B", 0), parameter("k", 1), parameter("r_k", 100),
        function("less", "lambda(k, A, k - A)"), function("twice", "lambda(A, 2*less(A, -1))"),
        reaction("r", {}, {"A": 1}, "k*B + r_k", {"k": 3, "B": 5}),
        reaction("s", {}, {"B": 1}, "less(r, k + 4)*twice(k)")), {"A": 115, "B": 440})


def test_conversion_factors_and_stoichiometries_that_are_assigned():
    assert_at_time_1(document(
        compartment(), species("A", 0), species("B", 0, conversionFactor="own"),
        parameter("all", 3), parameter("own", 5), initial("n", "own - 1"),
        rule("assignment", "m", "n*time"), reaction("r", {}, {"A": "n", "B": "m"}, "1"),
        conversionFactor="all"), {"A": 12, "B": 10})


def test_starting_values_follow_the_constants_that_they_come_from():
    model = document(
        compartment(), species("A", 99), species("B"), parameter("k", 2), parameter("frozen"),
        parameter("rising", constant=False), initial("B", "frozen + r"), initial("A", "3*k"),
        initial("frozen", "rising"), rule("assignment", "rising", "A + 10*time"),
        reaction("r", {}, {"A": 1}, "frozen"))
    assert_at_time_1(model, {"A": 12, "B": 12, "rising": 22})
    assert_at_time_1(model, {"A": 6, "B": 6, "rising": 16}, "kinetics.k=1")


@pytest.mark.parametrize("growth", [
    rule("rate", "cell", "2"), rule("assignment", "cell", "2 + 2*time"),
    rule("assignment", "cell", "piecewise(2, time < 0.5, 4)")])
def test_a_growing_compartment_dilutes_all_but_what_a_rule_sets(growth):
    assert_at_time_1(document(
        compartment(size=2, constant=False), growth, species("A", 3),
        species("fixed", 1, constant=True), species("ruled", 1), rule("rate", "ruled", "1"),
        species("copy"), rule("assignment", "copy", "A^2"),
        species("N", 3, hasOnlySubstanceUnits=True), reaction("r", {}, {"A": 1}, "4")),
        {"A": 2.5, "fixed": 0.5, "ruled": 2, "copy": 6.25, "N": 6, "cell": 4})


def test_rates_of_change_in_formulas():
    assert_at_time_1(document(
        *DECAY, parameter("p", constant=False), initial("p", "rateOf(A)"),
        rule("rate", "p", "2*rateOf(A) + rateOf(k)")), {"p": -1.5 + 6 * (math.exp(-0.5) - 1)})


@pytest.mark.parametrize("kind, value", [("rate", 1.5), ("assignment", 1)])
def test_a_model_without_species(kind, value):
    assert_at_time_1(document(parameter("p", 1, False), rule(kind, "p", "time")), {"p": value})


def test_every_operator_has_its_meaning_in_mathml():
    unary = ("abs exp ln log10 sqrt floor ceil sin cos tan sec csc cot sinh cosh tanh sech csch "
             "coth arcsin arccos arctan arccot arcsinh arctanh arcsech arccsch").split()
    formulas = [f"{name}(a)" for name in unary] + [
        "arcsec(b)", "arccsc(b)", "arccosh(-b)", "arccoth(b)",
        "a - (b - a)", "a - -b", "-(a + b)*a", "(-a)^2", "-a^2", "a^b^2", "(a^b)^2", "a^-b",
        "a/(b*a)", "a/(b/a)", "a/-b*a", "a + (-b + a)", "-(-a*b)", "pi*exponentiale", "1.5e-7*a",
        "plus()", "times()", "factorial(5)", "(a < b) + 2", "lt(b, a, 1)", "lt(b, 1, a)",
        "eq(a, a, a)", "(a != b) == (b >= a)", "!(a > b)", "(a > b || a < b) && a <= b",
        "xor(a > b, true)", "piecewise(1, a < b, 2, a > b, 3)",
        "piecewise(4, a > b)", "piecewise(1, false, 5)"]
    arguments = parameter("a", 0.3), parameter("b", -2.5)
    model = libsbml.readSBMLFromString(document(*arguments))
    expected = {formula: libsbml.SBMLTransforms.evaluateASTNode(libsbml.parseL3Formula(formula),
                                                                model.getModel())
                for formula in formulas}
    # libSBML cannot evaluate these, or overlooks a logarithm's base or a third operand.
    expected |= {"rem(b, 2)": -0.5, "rem(7, b)": 2, "quotient(b, 2)": -1, "max(a, b, 0)": 0.3,
                 "min(a, b)": -2.5, "root(3, b - 5.5)": -2, "root(4, 16)": 2, "(3/4)^2": 0.5625,
                 "implies(a > b, false)": 0, "implies(a < b, false)": 1, "avogadro": 6.02214179e23,
                 "piecewise(1, a < INF, NaN)": 1, "log(3, 81)": 4, "log(2, 8)": 3,
                 "xor(a > b, true, true)": 1}
    expected |= {f"factorial({n} + floor(a))": math.factorial(n) for n in (0, 1, 2, 7, 13, 30)}
    rules = [part for index, formula in enumerate(expected) for part in
             (parameter(f"f{index}", None, False), rule("assignment", f"f{index}", formula))]
    values = run(imported(document(*DECAY, *arguments, *rules)), "out").observables
    for index, (formula, value) in enumerate(expected.items()):
        assert values[f"mean_f{index}"] == pytest.approx(value, rel=1e-11, abs=0), formula


def test_ids_that_mean_something_else_in_an_input(capsys):
    constants = ["t", "x_1", "T", "e", "Name", "_k", "mean", "floor", "If", "dx", "k" * 70, "E5"]
    result = assert_at_time_1(document(
        compartment(), species("x", 1), species("X", 2), species("size", 3), species("sum", 4),
        *(parameter(name, 2**power) for power, name in enumerate(constants)),
        rule("rate", "x", " + ".join(constants)), rule("rate", "X", "floor(2.5)*time"),
        rule("rate", "sum", "piecewise(size, e > 0, 0)")), {"x": 4096, "X": 3, "size": 3, "sum": 7})
    assert list(result.input["species"]) == ["x_2", "X", "size", "sum_1"]
    assert "the species 'x' is called 'x_2'" in capsys.readouterr().err


def test_ids_that_differ_in_case_alone():
    assert_at_time_1(document(
        compartment(), species("s", 1), species("S", 2), parameter("K", 10), parameter("k", 100),
        rule("rate", "s", "K"), rule("rate", "S", "k")), {"s": 11, "S": 1002}, "kinetics.k=1000")


@pytest.mark.parametrize("level, version", [(1, 2), (2, 1), (2, 4), (3, 1)])
def test_older_levels(level, version):
    older = libsbml.readSBMLFromString(document(
        *DECAY, species("B", amount=0), reaction("make", {}, {"B": 3}, "ln(q)", {"q": math.e**2})))
    assert older.setLevelAndVersion(level, version, False)
    assert_at_time_1(libsbml.writeSBMLToString(older), {"A": 3 * math.exp(-0.5), "B": 3})


@pytest.mark.parametrize("math_text, made", [
    (mathml("4*time"), 2),
    (f'<math xmlns="{MATHML}"><cn type="rational">3<sep/>4</cn></math>', 0.75)])
def test_the_stoichiometry_formulas_of_level_2(math_text, made):
    assert_at_time_1(f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4"
      level="2" version="4"><model>
      <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
      <listOfSpecies><species id="A" compartment="c" initialAmount="0"/></listOfSpecies>
      <listOfReactions><reaction id="r"><listOfProducts><speciesReference species="A">
      <stoichiometryMath>{math_text}</stoichiometryMath></speciesReference></listOfProducts>
      <kineticLaw>{mathml("1")}</kineticLaw></reaction></listOfReactions></model></sbml>""",
                     {"A": made})


def test_mathml_with_its_defaults_left_out_and_with_annotations():
    formula = f"""<math xmlns="{MATHML}"><semantics><apply><plus/>
      <apply><root/><cn>16</cn></apply> <apply><log/><cn type="e-notation">1<sep/>3</cn></apply>
      </apply><annotation encoding="text">seven</annotation></semantics></math>"""
    assert_at_time_1(document(parameter("p", 0, False),
                              ("Rules", element("rateRule", formula, variable="p"))), {"p": 7})


RANDOM = element("functionDefinition", id="normal", content=element("annotation", element(
    "distribution", xmlns="http://sbml.org/annotations/distribution")) + mathml("lambda(m, s, m)"))
EVENT = element("event", element("trigger", mathml("time > 1"), initialValue=True, persistent=True),
                id="dose", useValuesFromTriggerTime=True)
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'
UNKNOWN = 'xmlns:mine="urn:mine" mine:required="true"'


def with_law(law, *parts):
    return document(*DECAY, reaction("r", {}, {"A": 1}, law), *parts)


REFUSED = {
    "events (dose)": document(*DECAY, ("Events", EVENT)),
    "delays": with_law("delay(A, 1)"),
    "import delays": with_law("f(A)", function("f", "lambda(a, delay(a, 1))")),
    "fast reactions (r)": document(*DECAY[:3], reaction("r", {"A": 1}, {}, "k", fast=True),
                                   version=1),
    "algebraic rules": document(*DECAY, rule("algebraic", None, "A - 1")),
    "constraints": document(*DECAY, ("Constraints", element("constraint", mathml("A > 0")))),
    "package comp": document(*DECAY, header=COMP, version=1),
    "package mine": document(*DECAY, header=UNKNOWN),
    "'q' has no value": with_law("q", parameter("q")),
    "'B' has no initial": document(*DECAY, species("B")),
    "'cell' has no size": document(compartment(size=None), *DECAY[1:]),
    "'r' has no kinetic law": with_law(None),
    "'A' has no stoichiometry": document(*DECAY, reaction("r", {"A": None}, {}, "1")),
    "'q', which the model does not define": with_law("q"),
    "'k' is the id of two things": document(*DECAY, parameter("k", 2)),
    "reactions change 'A'": document(*DECAY, rule("rate", "A", "1")),
    "defined by each other": with_law("q", parameter("q"), rule("assignment", "q", "r")),
    "a random number": with_law("normal(1, 2)", ("FunctionDefinitions", RANDOM)),
    "calls itself": with_law("f(A)", function("f", "lambda(a, f(a))")),
    "takes 1 arguments, not 2": with_law("f(A, A)", function("f", "lambda(a, a)")),
    "rateOf for 'q'": with_law("rateOf(q)", parameter("q"), rule("assignment", "q", "A")),
    "for the starting values": with_law("ln(-A)"),
    "nothing to simulate": document(parameter("k", 1)),
    "not valid SBML": document(*DECAY)[:-30],
    "not SBML": "<html/>",
    "an archive": "PK\3\4",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_imported_is_refused_by_name(cause, capsys):
    imported(REFUSED[cause], expect=2)
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith("morphogen-import: error: model.xml: ") and cause in message
    assert os.listdir() == ["model.xml"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_names_stay_comments_in_any_encoding(encoding, tmp_path):
    name = "Caf\xe9 &quot;1&quot;&#10;seed = 9&#13;\\ &#127;"
    text = document(*DECAY, species("B", 1, name=name), name=name).replace("\n", "\r\n")
    assert assert_at_time_1(text.encode(encoding), {"B": 1}).input["seed"] == 1
    assert (tmp_path / "model.toml").read_text("utf-8").count('Caf\xe9 "1" seed = 9 \\') == 2


def test_a_file_is_replaced_only_on_request(tmp_path):
    mine = tmp_path / "model.toml"
    mine.write_text("edited")
    imported(document(*DECAY), expect=2)
    assert mine.read_text() == "edited"
    imported(document(*DECAY), "-o", "model.xml", "--overwrite", expect=2)
    imported(document(*DECAY), "--overwrite")
    assert "[species.A]" in mine.read_text()


def test_without_libsbml_it_says_what_to_install():
    script = ("import sys; sys.modules['libsbml'] = sys.modules['pandas'] = None; "
              "from morphogen.sbml.cli import main; sys.exit(main(['a.xml']))")
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                            env={**os.environ, "PYTHONPATH": str(SOURCE / "postprocess")},
                            timeout=TIMEOUT)
    assert result.returncode == 1
    assert "python3-sbml5" in result.stderr and "Traceback" not in result.stderr
