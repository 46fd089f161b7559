"""The tables of a deck, read as OpenFAST reads them: by position, whatever their headings."""

from dataclasses import dataclass

from mudline.errors import InputError
from mudline.simulators.openfast.input_file import InputFile, Table

_COEFFICIENTS: tuple[str, ...] = "Cd", "CdMG", "Ca", "CaMG", "Cp", "CpMG"
_COEFFICIENTS += tuple(f"Ax{name}" for name in _COEFFICIENTS)


@dataclass(frozen=True)
class _Layout:
    """`count` has the labels that releases give the number of rows. The rows follow that line, or
    the line of the key `after`. `columns` are the first ones, as far as we need them."""

    count: tuple[str, ...]
    columns: str
    after: str = ""


_SETS = "NPropSetsCyl", "NPropSetsBC", "NPropSets"
_ENDS = "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2"
_MASSES = "CMJointID JMass JMXX JMYY JMZZ JMXY JMXZ JMYZ MCGX MCGY MCGZ"
_AT_DEPTHS = " ".join(["Dpth", *_COEFFICIENTS])
_AT_ENDS = " ".join(["MemberID", *(f"{name}{end}" for name in _COEFFICIENTS for end in (1, 2))])
_AERO_BLADE = "BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist BlChord BlAFID"
_ELASTO_BLADE = "BlFract PitchAx StrcTwst BMassDen FlpStff EdgStff"
_LAYOUTS = {
    "SubDyn joints": _Layout(("NJoints",), "JointID JointXss JointYss JointZss JointType"),
    "SubDyn reactions": _Layout(("NReact",), "RJointID"),
    "SubDyn members": _Layout(("NMembers",), f"{_ENDS} MType"),
    "SubDyn sections": _Layout(_SETS, "PropSetID YoungE ShearG MatDens XsecD XsecT"),
    "SubDyn masses": _Layout(("NCmass",), _MASSES),
    "HydroDyn joints": _Layout(("NJoints",), "JointID Jointxi Jointyi Jointzi JointAxID"),
    "HydroDyn axial coefficients": _Layout(("NAxCoef",), "AxCoefID AxCd"),
    "HydroDyn sections": _Layout(_SETS, "PropSetID PropD PropThck"),
    "HydroDyn members": _Layout(("NMembers",), f"{_ENDS} MDivSize MCoefMod"),
    "HydroDyn simple coefficients": _Layout((), " ".join(_COEFFICIENTS)),
    "HydroDyn depth coefficients": _Layout(("NCoefDpthCyl", "NCoefDpth"), _AT_DEPTHS),
    "HydroDyn member coefficients": _Layout(("NCoefMembersCyl", "NCoefMembers"), _AT_ENDS),
    "HydroDyn fillings": _Layout(("NFillGroups",), "FillNumM"),
    "HydroDyn growth": _Layout(("NMGDepths",), "MGDpth MGThck MGDens"),
    "AeroDyn tower": _Layout(("NumTwrNds",), "TwrElev TwrDiam TwrCd"),
    "AeroDyn blade": _Layout(("NumBlNds",), _AERO_BLADE),
    "ElastoDyn tower": _Layout(("NTwInpSt",), "HtFract TMassDen TwFAStif TwSSStif", "AdjSSSt"),
    "ElastoDyn blade": _Layout(("NBlInpSt",), _ELASTO_BLADE, "AdjEdSt"),
}
# The newer releases find these columns by their headings. The older ones go by position.
_BY_HEADING = "AeroDyn blade", "ElastoDyn blade"
_OPTIONAL = {"blcrvang", "pitchax"}


def read_table(file: InputFile, name: str) -> Table:
    """The table of that name in `_LAYOUTS`, with the columns' names as they stand there."""
    layout = _LAYOUTS[name]
    if layout.count:
        count, skipped = int(file.number(*layout.count)), 0
        keys = (layout.after,) if layout.after else layout.count
    else:  # It has one row and no key, and follows the last table of sections.
        keys = "NPropSetsRec", *_SETS
        count, skipped = 1, int(file.number(*keys))
    heading, rows = file.numeric_rows(skipped + count, *keys)
    if len(rows) < skipped + count:
        cause = f"the table of {name} has {max(len(rows) - skipped, 0)} of its {count} rows"
        raise InputError(f"{file.path}: {cause}. Correct the count, or add the rows.")
    columns = layout.columns.split()
    if name in _BY_HEADING and rows:
        needed = [column for column in columns if column.lower() not in _OPTIONAL]
        if {column.lower() for column in needed} <= {word.lower() for word in heading}:
            columns = heading
        elif len(rows[0]) == len(needed):
            columns = needed
    if name == "HydroDyn members" and file.has("NPropSetsRec"):  # From 4.1 on.
        columns[5:5] = ["MSecGeom", "MSpinOrient"]
    return Table(file, columns, rows[skipped:])


def soil_file(reaction: list[str]) -> str:
    """The SSIfile in a row of SubDyn's reaction joints, or an empty name."""
    return reaction[7] if reaction[7:] and not reaction[7].startswith("!") else ""
