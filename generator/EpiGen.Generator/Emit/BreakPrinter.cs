namespace EpiGen.Generator.Emit;

/// <summary>
/// Prints the search for the next point at which a function of the clock or the age jumps or kinks. The function is
/// run on straight lines instead of numbers, and each comparison tells the runtime's finder where it will flip.
/// </summary>
/// <remarks>It also stops where a line within a curve is 0, as T − Day is in a bell.</remarks>
internal sealed class BreakPrinter(CodeWriter writer, SystemNames system, IEnumerable<Expr> roots, bool isPlain)
    : Printer(writer, system, roots)
{
    const string Ramp = SystemNames.Contract + ".Ramp";

    readonly Dictionary<Expr, bool> breaks = [];

    public static bool Breaks(IEnumerable<Expr> functions, bool isPlain) =>
        Walks.Reachable(functions).Any(node => BreaksItself(node, isPlain));

    /// <summary>Runs every part of a function that is made of straight lines and may break.</summary>
    public void Search(Expr node)
    {
        if (!HasBreak(node) || Locals.Find(node) is not null)
        {
            return;
        }

        if (node.Course != Course.Curved)
        {
            Keep(node);
            return;
        }

        if (node.Op == Op.Sum)
        {
            Loops(Factory.IndicesIn(node.Index.Bit), [], null, () => Search(node[0]));
        }
        else if (node.Branches && node[0].Course == Course.Flat)
        {
            Keep(node[0]);
            if (node.Op == Op.Conditional)
            {
                Array.ForEach(InBothBranches(node), Search);
            }

            foreach (int branch in Enumerable.Range(1, node.Args.Length - 1).Where(branch => HasBreak(node[branch])))
            {
                If(branch == 2 || node.Op == Op.Or ? Factory.Not(node[0]) : node[0], () => Search(node[branch]));
            }
        }
        else if (node.Op == Op.Hints)
        {
            Array.ForEach(node.Args, SearchHint);
        }
        else if (node.Op == Op.Each)
        {
            string item = Locals.Take("item");
            string header = node.Args is [_, _, var list]
                ? $"foreach (var {item} in {Value(list)})"
                : $"for (int {item} = {Value(node[2])}; {item} < {Keep(node[3])}; {item}++)";
            Block(header, () =>
            {
                Locals.Remember(node[0], item);
                Search(node[1]);
            });
        }
        else if (IsBreak(node))
        {
            Writer.Line($"breaks.Pass({Speller.List(node.Args)});");
        }
        else
        {
            Array.ForEach(node.Args, Search);
            NarrowFeatures.BentLines(node, isPlain).ToList().ForEach(StopAtZero);
        }

        // A curved value is never printed, so this only marks it as searched.
        Locals.Remember(node, "");
    }

    public void StopAtZero(Expr line) => Writer.Line($"breaks.Greater({Value(line)}, 0);");

    protected override bool CanPrint(Expr node) => node.Course != Course.Curved;

    protected override string TypeOf(Expr node) => node.Course == Course.Straight ? Ramp : base.TypeOf(node);

    protected override Phrase Spell(Expr node) => node.Op switch
    {
        Op.Clock or Op.Age => Ramp + ".Variable",
        Op.ToInteger when IsBreak(node) => Phrase.Prefix("(int)", $"breaks.Truncate({Value(node[0])})"),
        _ when IsBreak(node) =>
            $"breaks.{(node.Op == Op.Call ? node.Function.Name : node.Op.ToString())}({Speller.List(node.Args)})",
        _ => base.Spell(node),
    };

    static bool IsBreak(Expr node) =>
        node.Args.Length > 0 && node.Args.Max(arg => arg.Course) == Course.Straight && node.Op switch
        {
            Op.Greater or Op.AtLeast or Op.Equal or Op.ToInteger or Op.Remainder => node.Course != Course.Curved,
            Op.Call => node.Course != Course.Curved || node.Function.IsMethod,
            _ => false,
        };

    // Searched in each branch, these would double with each helper that branches on its argument.
    static Expr[] InBothBranches(Expr choice) =>
    [
        .. Walks.Reachable([choice[1]]).Intersect(Walks.Reachable([choice[2]])).Where(part =>
            part is { Course: Course.Curved, CanFail: false } && (part.Free & ~choice.Free) == 0
            && !part.Reads(Depends.Item)),
    ];

    // A hint is cut loose from the conditions around it. Where it throws, the code that it came from never gets there.
    void SearchHint(Expr hint)
    {
        if (HasBreak(hint))
        {
            Block("try", () => Search(hint));
            Writer.Line("catch (global::System.Exception) { }");
        }
    }

    bool HasBreak(Expr node) => breaks.GetOrAdd(node, () => BreaksItself(node, isPlain) || node.Args.Any(HasBreak));

    static bool BreaksItself(Expr node, bool isPlain) => IsBreak(node) || NarrowFeatures.BentLines(node, isPlain).Any();
}
