namespace EpiGen.Generator.Equations;

/// <summary>One channel of a transfer, or else all the channels that split one source's leavers.</summary>
internal sealed record Move(Member Member, Channel[] Split, Channel? Only, Expr[] SourceIndices)
{
    public Expr[] Indices => Only?.Indices ?? SourceIndices;

    public End? From => Split[0].From;

    public End? To => Only?.To;

    public Expr Times => Split[0].Times!.Value;

    public bool IsPulse => Member.Kind == MemberKind.Pulse;

    public bool IsClock => Member.Kind == MemberKind.Sojourn;

    /// <summary>One for each channel.</summary>
    public static IEnumerable<Move> Of(Member member, ExprFactory factory) =>
        Wholes(member, factory).SelectMany(whole => whole.Parts);

    /// <summary>Shares add up to 1, so they leave as one term unless an end may be missing.</summary>
    public static IEnumerable<Move> Departures(Member member, ExprFactory factory) => Wholes(member, factory)
        .SelectMany(whole => whole.IsClock || whole.Split.All(part => part.Exists.Number == 1) ? [whole] : whole.Parts);

    IEnumerable<Move> Parts => Split.Select(channel => this with { Only = channel });

    static IEnumerable<Move> Wholes(Member member, ExprFactory factory) => member.Splits.Select(split => new Move(
        member, split, null, member.Indices.Count > 0 ? [.. member.Indices] : factory.IndicesOf(split[0].From)));
}
