namespace EpiGen.Generator.Equations;

/// <summary>A subscript, kept as a stem plus a whole number so that j + 1 at j = i − 1 is written i.</summary>
/// <param name="Stem">An index or any other integer; zero for a constant.</param>
/// <param name="Shift">What is added to it.</param>
/// <param name="Axis">The axis that the stem is known to lie on.</param>
internal sealed record Place(Formula Stem, long Shift = 0, Member? Axis = null)
{
    public Formula Formula => Stem + Literals.Number(Shift);

    public Place ShiftedBy(double step) => this with { Shift = Shift + (long)step };
}

/// <summary>What the variables of an expression stand for at one point of an equation.</summary>
/// <param name="Places">The value of each index.</param>
/// <param name="Letters">How many index letters are in use.</param>
/// <param name="Time">The time at which it is read; null for the present, which goes without saying.</param>
internal sealed record View(ImmutableDictionary<IndexVariable, Place> Places, int Letters, Formula? Time, Formula Age)
{
    public View With(Expr index, Place place) => this with { Places = Places.SetItem(index.Index, place) };

    /// <summary>Gives each index the next letter.</summary>
    public View Bind(IEnumerable<IndexVariable> indices, Notation notation) => indices.Aggregate(this, (view, index) =>
        view with
        {
            Places = view.Places.SetItem(index, new(notation.Index(view.Letters), 0, index.Axis)),
            Letters = view.Letters + 1,
        });

    public Formula When(Formula varying) => Time is null ? varying : varying.Apply(Time);
}
