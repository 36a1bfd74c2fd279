namespace EpiGen.Generator.Graph;

/// <summary>A run of slots or of constants: one number for each element of its axes, row by row.</summary>
/// <param name="name">What it holds, as far as possible in the user's words.</param>
/// <param name="axes">Its axes; none for one number.</param>
/// <param name="depends">What its numbers change with. Only those that change with the state have derivatives.</param>
internal sealed class Table(string name, IReadOnlyList<Member> axes, Depends depends)
{
    public string Name => name;

    public IReadOnlyList<Member> Axes => axes;

    public Depends Depends => depends;

    public bool IsConstant => depends == Depends.Parameters;

    public bool IsSingular { get; init; }

    public static Member[] AxesOf(IEnumerable<Expr> indices) => [.. indices.Select(index => index.Index.Axis!)];
}
