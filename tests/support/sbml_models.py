"""Writes small SBML models, so that a test can state one in a few lines."""

import libsbml


def mathml(formula):
    tree = libsbml.parseL3Formula(formula)
    assert tree is not None, libsbml.getLastParseL3Error()
    return libsbml.writeMathMLToString(tree).split("?>", 1)[1]


def element(tag, content="", **attributes):
    written = "".join(f' {name}="{str(value).lower() if isinstance(value, bool) else value}"'
                      for name, value in attributes.items() if value is not None)
    return f"<{tag}{written}>{content}</{tag}>"


def compartment(id="cell", size=1, constant=True, **more):
    return "Compartments", element("compartment", id=id, size=size, constant=constant, **more)


def species(id, concentration=None, amount=None, **more):
    usual = {"compartment": "cell", "hasOnlySubstanceUnits": False, "boundaryCondition": False,
             "constant": False}
    return "Species", element("species", id=id, initialConcentration=concentration,
                              initialAmount=amount, **{**usual, **more})


def parameter(id, value=None, constant=True, **more):
    return "Parameters", element("parameter", id=id, value=value, constant=constant, **more)


def function(id, formula):
    return "FunctionDefinitions", element("functionDefinition", mathml(formula), id=id)


def initial(id, formula):
    return "InitialAssignments", element("initialAssignment", mathml(formula), symbol=id)


def rule(kind, id, formula):
    return "Rules", element(f"{kind}Rule", mathml(formula), variable=id)


def reaction(id, reactants, products, law, local=None, **more):
    """Each side gives species their stoichiometry, as a number or as the id that stands for it."""
    def side(tag, counts):
        references = "".join(
            element("speciesReference", species=name, constant=not isinstance(count, str),
                    **{"id" if isinstance(count, str) else "stoichiometry": count})
            for name, count in counts.items())
        return element(tag, references) if counts else ""

    own = "".join(element("localParameter", id=name, value=value)
                  for name, value in (local or {}).items())
    own = own and element("listOfLocalParameters", own)
    content = (side("listOfReactants", reactants) + side("listOfProducts", products)
               + (element("kineticLaw", mathml(law) + own) if law else ""))
    return "Reactions", element("reaction", content, id=id, reversible=False, **more)


def document(*parts, version=2, header="", **model_attributes):
    """In Level 3."""
    lists = {}
    for kind, text in parts:
        lists[kind] = lists.get(kind, "") + text
    content = "\n".join(element(f"listOf{kind}", text) for kind, text in lists.items())
    return ('<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<sbml xmlns="http://www.sbml.org/sbml/level3/version{version}/core" level="3" '
            f'version="{version}" {header}>\n'
            f'{element("model", content, **model_attributes)}</sbml>')
