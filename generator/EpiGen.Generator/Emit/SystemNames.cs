namespace EpiGen.Generator.Emit;

/// <summary>
/// What a generated system calls its offsets and sizes, and the user's code that its methods have used.
/// </summary>
internal sealed class SystemNames
{
    public const string Contract = "global::EpiGen.Contract";
    public const string Services = "global::System.Runtime.CompilerServices";
    public const string Lanes = "global::System.Runtime.Intrinsics.Vector512<double>";
    public const string Optimized = $"[{Services}.MethodImpl({Services}.MethodImplOptions.AggressiveOptimization)]\n";

    public const string Running = "RunningMember";

    // The parameters and fields of generated methods, and the helpers that they inherit.
    readonly NamePool members = new(
    [
        "model", "instance", "layout", "constants", "values", "partials", "time", "age", "ages", "after", "shape",
        "copy", "kept", "breaks", "slotCount", "constantCount", "member", "var", "_", "await", "nameof", "Info",
        "Splat", "Dot", "Gather", "Map", "HasNaN", "Position", "Reserve", "Keep", "MakeObjects", "TryEvaluateTotals",
        "NativeExports", "HasPlainForcing", Running, "series", "stride", "order", "length", "start", "before",
        "perOrder", "ratesPerHead", "seriesWidth", "Carry", "ChainCarry", "CarryAcross", "ChainCarryAcross", "Across",
        "Put", "DotAcross", "Row", "row", "degree", "second", "stretch",
        .. Functions.All.Where(row => row.IsHelper || row.IsVectorized).Select(row => row.Name),
    ]);

    public SystemNames(ModelGraph model, Plan plan)
    {
        Model = model;
        Offsets = plan.Tables.ToDictionary(table => table, table => members.Take("at" + Capitalized(table.Name)));
        Counts = model.OfKind(MemberKind.Axis)
            .ToDictionary(axis => axis, axis => members.Take("countOf" + Capitalized(axis.Name)));
    }

    public ModelGraph Model { get; }

    public Dictionary<Table, string> Offsets { get; }

    public Dictionary<Member, string> Counts { get; }

    /// <summary>The user's code that was printed, and whether it runs after set-up, on the copy.</summary>
    public List<(Code Code, bool IsLate)> UsedCode { get; } = [];

    /// <summary>The members that code after set-up reads from the copy.</summary>
    public List<ISymbol> LateMembers { get; } = [];

    public bool UsesCopy { get; set; }

    /// <summary>A name that no printer gives to a local.</summary>
    public string Reserve(string wanted) => members.Take(wanted);

    public NamePool Locals() => new([], members);

    public static string Capitalized(string name) => char.ToUpperInvariant(name[0]) + name.Substring(1);
}
