namespace EpiGen.Generator.Emit;

/// <summary>
/// Prints the body of one method. A value with one use is printed in place, and others go into locals; what a loop
/// does not change is computed before it, and what may throw stays in its branch.
/// </summary>
internal class Printer(CodeWriter writer, SystemNames system, IEnumerable<Expr> roots)
{
    // A longer expression goes into a local, so that generated lines can be read and do not nest deeply.
    const int LongestExpression = 100;

    // A declaration, and an if and an else of four lines each.
    const int LinesOfBareBranches = 9;

    readonly HashSet<Expr> shared = Walks.Shared([.. roots]);

    /// <summary>Whether numbers are vectors.</summary>
    public bool IsLanes { get; init; }

    /// <summary>The index whose next eight values are the lanes, where the tables hold single numbers.</summary>
    public Expr? Across { get; init; }

    /// <summary>In a series, the tables that keep one order: each in its local, or else in row 0.</summary>
    public Dictionary<Table, string?> Changes { get; init; } = [];

    /// <summary>Whether this is set-up, which reads the instance rather than its copy.</summary>
    public bool IsSetup { get; init; }

    protected CodeWriter Writer => writer;

    protected ExprFactory Factory => system.Model.Factory;

    public Locals Locals { get; } = new(system.Locals());

    public Speller Speller => field ??= new(system, this);

    public string Value(Expr node) => Print(node).Text;

    /// <summary>Prints nested loops around a guard, each after the parts of the needs that it leaves alone.</summary>
    public void Loops(IReadOnlyList<Expr> indices, IReadOnlyList<Expr> needs, Expr? guard, Action body)
    {
        if (indices.Count == 0)
        {
            If(guard, body);
            return;
        }

        foreach (Expr need in needs)
        {
            Prepare(need, ExprFactory.FreeIn(indices), isCertain: guard is null || guard.Number == 1, _ => true);
        }

        string name = Bind(indices[0]);
        string advance = indices[0] == Across ? " += 8" : "++";
        writer.Block(
            $"for (int {name} = 0; {name} < {system.Counts[indices[0].Index.Axis!]}; {name}{advance})",
            () => Loops([.. indices.Skip(1)], needs, guard, body));
        Locals.Close();
    }

    /// <summary>Takes the indices of an element apart, from its number.</summary>
    public void Unpack(IReadOnlyList<Expr> indices, string element)
    {
        foreach (Expr index in indices.Reverse())
        {
            string count = system.Counts[index.Index.Axis!];
            writer.Line($"int {Bind(index)} = {element} % {count};");
            element += $" / {count}";
        }
    }

    public void If(Expr? condition, Action body)
    {
        if (condition is null || condition.Number == 1)
        {
            body();
        }
        else
        {
            Block($"if ({Value(condition)})", body);
        }
    }

    protected void Block(string header, Action body)
    {
        Locals.Open();
        writer.Block(header, body);
        Locals.Close();
    }

    /// <summary>Puts a value in a local, unless it is in one.</summary>
    public string Keep(Expr node)
    {
        string text = Value(node);
        return Locals.Find(node) ?? Declare(node, text);
    }

    /// <summary>Notes whose code is about to run, if it can throw.</summary>
    public void Blame(string? member, IEnumerable<Expr> values)
    {
        if (values.Any(value => value.CanFail))
        {
            writer.Line($"{SystemNames.Running} = {(member is null ? "null" : CodeWriter.Literal(member))};");
        }
    }

    public Phrase Print(Expr node)
    {
        if (Locals.Find(node) is { } name)
        {
            return name;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        Phrase phrase = node.Op switch
        {
            Op.Conditional => Choice(node, node[1], node[2]),
            Op.And => Choice(node, node[1], Factory.False),
            Op.Or => Choice(node, Factory.True, node[1]),
            Op.Sum => Sum(node),
            _ => Spell(node),
        };
        bool isKept = !IsTrivial(node) && (DeservesLocal(node) || phrase.Text.Length > LongestExpression);
        return isKept && Locals.Find(node) is null ? Declare(node, phrase.Text) : phrase;
    }

    public string Declare(Expr node, string value)
    {
        string name = NameFor(node);
        writer.Line($"var {name} = {value};");
        return Locals.Remember(node, name);
    }

    public string NameFor(Expr node) =>
        Locals.Take((node.Op == Op.Load ? node.Table.Name : node.Name) ?? (node.Op == Op.Sum ? "sum" : "term"));

    protected virtual Phrase Spell(Expr node) => Speller.Spell(node);

    protected virtual string TypeOf(Expr node) => IsLanes && node.Sort == Sort.Real ? SystemNames.Lanes : node.TypeName;

    protected virtual bool CanPrint(Expr node) => true;

    static bool IsTrivial(Expr node) =>
        node.Op is Op.Number or Op.Index or Op.Count or Op.Clock or Op.Age or Op.Model or Op.OfOrder
        || node is { Op: Op.Slot, Args: [] };

    bool DeservesLocal(Expr node) => shared.Contains(node) || node is { Op: Op.Load, Args: [] };

    string Bind(Expr index)
    {
        Locals.Open(index.Free);
        return Locals.Remember(index, Locals.Take("i" + SystemNames.Capitalized(index.Index.Axis!.Name)));
    }

    // Computes ahead the largest parts that need none of the unbound indices, are wanted, and are safe to compute.
    void Prepare(Expr root, ulong unbound, bool isCertain, Func<Expr, bool> isWanted)
    {
        HashSet<(Expr, ulong, bool)> seen = [];
        Visit(root, unbound, isCertain);

        void Visit(Expr node, ulong missing, bool certain)
        {
            bool isBound = (node.Free & missing) == 0;
            if (IsTrivial(node) || node.Op == Op.Hints || !seen.Add((node, missing, certain))
                || (isBound && Locals.Find(node) is not null))
            {
                return;
            }

            if (isBound && (certain || !node.CanFail) && isWanted(node) && CanPrint(node))
            {
                Keep(node);
                return;
            }

            for (int place = 0; place < node.Args.Length; place++)
            {
                bool isBranch = place > 0 && node.Branches;
                Visit(node[place], node.Op == Op.Sum ? missing | node.Index.Bit : missing, certain && !isBranch);
            }
        }
    }

    static HashSet<Expr> AlwaysNeededBy(Expr root) => Walks.Reachable([root], part => part.CanFail)
        .Descend(node => node.Branches ? [node[0]] : node.Op is Op.Sum or Op.Hints ? [] : node.Args);

    // An operator where neither branch needs a statement, and otherwise an if.
    Phrase Choice(Expr node, Expr then, Expr otherwise)
    {
        Phrase condition = Print(node[0]);
        if (then.CanFail && otherwise.CanFail)
        {
            Prepare(then, 0, isCertain: true, AlwaysNeededBy(otherwise).Contains);
        }

        Prepare(then, 0, isCertain: false, DeservesLocal);
        Prepare(otherwise, 0, isCertain: false, DeservesLocal);

        int start = writer.LineCount;
        string name = NameFor(node);
        (Phrase first, Phrase second) = (default, default);
        writer.Line($"{TypeOf(node)} {name};");
        Block($"if ({condition.Text})", () => writer.Line($"{name} = {(first = Print(then)).Text};"));
        Block("else", () => writer.Line($"{name} = {(second = Print(otherwise)).Text};"));
        if (writer.LineCount - start > LinesOfBareBranches)
        {
            return Locals.Remember(node, name);
        }

        writer.Truncate(start);
        Locals.Release(name);
        return node.Op switch
        {
            Op.And => Phrase.Join(condition, "&&", first, Precedence.And),
            Op.Or => Phrase.Join(condition, "||", second, Precedence.Or),
            _ => new Phrase(
                $"{condition.Within(Precedence.Or)} ? {first.Within(Precedence.Or)} : {second.Text}",
                Precedence.Choice),
        };
    }

    string Sum(Expr sum)
    {
        Expr index = Factory.IndicesIn(sum.Index.Bit)[0];
        string name = NameFor(sum);
        void AddUp(string variable)
        {
            writer.Line($"{variable} = {Value(Factory.Zero)};");
            Loops([index], [sum[0]], null, () => writer.Line($"{name} += {Value(sum[0])};"));
        }

        // A guard against 0/0 only ever replaces a NaN, so the plain product is tried first.
        Expr product = sum[0];
        while (product.Calls(Functions.ZeroWith))
        {
            product = product[1];
        }

        bool IsAcross(Expr factor) => (factor.Free & (Across?.Free ?? 0)) != 0;
        if (product.Op == Op.Multiply && (Across is null || product.Args.Count(IsAcross) == 1)
            && product.Args.All(factor => factor.Op == Op.Load && factor.Args.Contains(index)))
        {
            string factors = string.Join(", ", product.Args.OrderBy(IsAcross).Select(factor => Strided(factor, index)));
            string helper = Across is null ? "Dot" : "DotAcross";
            writer.Line($"var {name} = {helper}({factors}, {system.Counts[sum.Index.Axis!]});");
            if (product != sum[0])
            {
                Block($"if (HasNaN({name}))", () => AddUp(name));
            }
        }
        else
        {
            AddUp($"{(IsLanes ? "var" : TypeOf(sum))} {name}");
        }

        return Locals.Remember(sum, name);
    }

    // The numbers that a read runs through as the index does: where they start, and the step between them.
    string Strided(Expr read, Expr index)
    {
        Expr[] first = [.. read.Args.Select(subscript => subscript == index ? Factory.Integer(0) : subscript)];
        Expr[] unit = [.. read.Args.Select(subscript => Factory.Integer(subscript == index ? 1 : 0))];
        return $"{Speller.StoreOf(read.Table)}.Slice({Value(Factory.Slot(read.Table, first))}), "
            + Value(Factory.Offset(read.Table.Axes, unit));
    }
}
