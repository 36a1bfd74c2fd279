namespace EpiGen.Generator.Equations;

/// <summary>Writes what a move carries. What a sojourn lets out is an integral, and is written elsewhere.</summary>
internal sealed class FluxWriter(ExprFactory factory, ExpressionWriter terms, MeetingFinder meetings,
    EquationSheet sheet, Func<Move, View, Formula> exit)
{
    public Formula IsAt(Formula time, Move pulse, View view) =>
        time.Is(pulse.Times.Sort == Sort.Real ? "=" : new Formula("∈", @"\in"), terms.Write(pulse.Times, view));

    /// <summary>The individuals per time, or per pulse, that a move carries.</summary>
    public Formula Flux(Move move, View view) => move.Member.Kind switch
    {
        MemberKind.Sojourn => Share(move, view) * exit(move, view),
        MemberKind.Rate => Portion(move, view) * Size(move.From!, view),
        _ => Portion(move, view),
    };

    /// <summary>A move's share of its member's value, which for a rate is per head.</summary>
    public Formula Portion(Move move, View view) => Share(move, view) * terms.Write(move.Member.Body!.Value, view);

    public Formula Size(End end, View view) =>
        view.When(terms.Element(sheet.Notation[end.Compartment.Name], end.Subscripts, view));

    public Formula FlowOf(Expr node, View view) => Formula.Sum(
        Move.Of(node.Member, factory).Where(move => !move.IsPulse).Select(move =>
        {
            View at = move.Indices.Zip(node.Args)
                .Aggregate(view, (bound, pair) => bound.With(pair.Item1, terms.PlaceOf(pair.Item2, view)));
            return meetings.Open(move.Indices.Skip(node.Args.Length), move.Only!.Exists, at, [])
                .Total(inner => Flux(move, inner));
        }));

    Formula Share(Move move, View view) => move.Only switch
    {
        null => Formula.One,
        { Share: { } share } => terms.Write(share.Value, view),
        _ => Formula.Sum(move.Split.Where(other => other.Share is not null)
            .Select(other => -meetings.Open(other.Indices.Except(move.SourceIndices), other.Exists, view, [])
                .Total(at => terms.Write(other.Share!.Value, at)))
            .Prepend(Formula.One)),
    };
}
