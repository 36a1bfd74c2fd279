namespace EpiGen.Generator.Graph;

/// <summary>The role of a member, named as the runtime names it.</summary>
internal enum MemberKind
{
    Axis,
    Time,
    Compartment,
    Parameter,
    Flow,
    Rate,
    Sojourn,
    Pulse,
    Output,
    InitialAges,
}
