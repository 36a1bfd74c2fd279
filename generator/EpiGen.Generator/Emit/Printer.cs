using EpiGen.Generator.Lowering;

namespace EpiGen.Generator.Emit;

/// <summary>
/// Prints the body of one method. A value with one use is printed in place, and others go into locals; what a loop does
/// not change is computed before it, and what may throw stays in its branch. The spelling is in the other part.
/// </summary>
internal partial class Printer(CodeWriter writer, SystemNames system, IEnumerable<Expr> roots)
{
    const int LongestExpression = 100;

    readonly HashSet<Expr> shared = Expr.Shared([.. roots]);
    readonly Names locals = system.Locals();
    readonly List<(ulong Binds, Dictionary<Expr, string> Values)> scopes = [(0, [])];

    /// <summary>Whether numbers are vectors.</summary>
    public bool IsLanes { get; init; }

    /// <summary>Whether this is set-up, which reads the instance rather than its copy.</summary>
    public bool IsSetup { get; init; }

    protected CodeWriter Writer => writer;

    protected ExprFactory Factory => system.Model.Factory;

    public string Value(Expr node) => Print(node).Text;

    /// <summary>Prints an assignment to a table.</summary>
    public void Write(Statement statement) => Loops(statement.Loops, [statement.Value], statement.Guard, () =>
    {
        Expr target = Factory.Load(statement.Target, statement.Subscripts);
        if (statement.Adds)
        {
            If(statement.Guard, () => writer.Line($"{Spell(target).Text} += {Value(statement.Value)};"));
            return;
        }

        Expr value = statement.Guard is { } guard ? Factory.Conditional(guard, statement.Value, Factory.Zero) : statement.Value;
        writer.Line($"{Spell(target).Text} = {Value(value)};");
    });

    /// <summary>Prints an assignment to a single slot, and keeps the value in a local for the statements that follow.</summary>
    public void WriteAndKeep(Statement statement)
    {
        Expr target = Factory.Load(statement.Target);
        string value = Value(statement.Value);
        string name = scopes[^1].Values[target] = locals.Take(statement.Target.Name);
        writer.Line($"var {name} = {Spell(target).Text} = {value};");
    }

    /// <summary>Prints nested loops, with the parts of <paramref name="needs"/> that each does not change before it.</summary>
    public void Loops(IReadOnlyList<Expr> indices, IReadOnlyList<Expr> needs, Expr? guard, Action body)
    {
        if (indices.Count == 0)
        {
            body();
            return;
        }

        foreach (Expr need in needs)
        {
            Prepare(need, ExprFactory.FreeIn(indices), guard?.Number is 1 || guard is null, _ => true);
        }

        Expr index = indices[0];
        string name = Bind(index);
        writer.Block($"for (int {name} = 0; {name} < {system.Counts[index.Index.Axis!]}; {name}++)",
            () => Loops([.. indices.Skip(1)], needs, guard, body));
        scopes.RemoveAt(scopes.Count - 1);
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

    protected void Block(string header, Action body) => writer.Block(header, () => Scoped(body));

    protected string? Known(Expr node)
    {
        for (int level = scopes.Count - 1; level >= 0; level--)
        {
            if (scopes[level].Values.TryGetValue(node, out string? name) || (scopes[level].Binds & node.Free) != 0)
            {
                return name;
            }
        }

        return null;
    }

    protected string Remember(Expr node, string name) => scopes[^1].Values[node] = name;

    protected string Keep(Expr node) => Known(node) ?? (Print(node).Text is var text && Known(node) is { } kept ? kept : Declare(node, text));

    protected virtual string TypeOf(Expr node) => node switch
    {
        { Sort: Sort.Real } => IsLanes ? SystemNames.Lanes : "double",
        { Sort: Sort.Integer } => "int",
        { Sort: Sort.Boolean } => "bool",
        { Tag: Code code } => code.Type,
        { Tag: ISymbol symbol } => symbol.ValueType().FullName(),
        { Op: Op.Element } => TypeOf(node[0]) is var array ? array.Remove(array.IndexOf('['), array.IndexOf(']') - array.IndexOf('[') + 1) : "",
        _ => TypeOf(node[1]),
    };

    string Bind(Expr index)
    {
        string axis = index.Index.Axis!.Name;
        string name = locals.Take("i" + char.ToUpperInvariant(axis[0]) + axis.Substring(1));
        scopes.Add((index.Free, new() { [index] = name }));
        return name;
    }

    void Scoped(Action body)
    {
        scopes.Add((0, []));
        body();
        scopes.RemoveAt(scopes.Count - 1);
    }

    static bool IsTrivial(Expr node) => node.Op is Op.Number or Op.Index or Op.Count or Op.Clock or Op.Age or Op.Model;

    Phrase Print(Expr node)
    {
        if (Known(node) is { } name)
        {
            return name;
        }

        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        Phrase phrase = node.Op switch
        {
            Op.Conditional => Choice(node, node[1], node[2]),
            Op.And => Choice(node, node[1], Factory.False),
            Op.Or => Choice(node, Factory.True, node[1]),
            Op.Sum => Sum(node),
            _ => Spell(node),
        };
        bool isKept = shared.Contains(node) || phrase.Text.Length > LongestExpression || node is { Op: Op.Load, Args: [] };
        return isKept && !IsTrivial(node) && Known(node) is null ? Declare(node, phrase.Text) : phrase;
    }

    string Declare(Expr node, string value)
    {
        string name = NameFor(node);
        writer.Line($"var {name} = {value};");
        return Remember(node, name);
    }

    string NameFor(Expr node) => locals.Take((node.Op == Op.Load ? node.Table.Name : node.Name) ?? (node.Op == Op.Sum ? "sum" : "term"));

    // Computes ahead the largest parts that need none of the unbound indices, are wanted, and are safe to compute.
    void Prepare(Expr root, ulong unbound, bool isCertain, Func<Expr, bool> isWanted)
    {
        HashSet<(Expr, ulong, bool)> seen = [];
        Visit(root, unbound, isCertain);

        void Visit(Expr node, ulong missing, bool certain)
        {
            if (IsTrivial(node) || !seen.Add((node, missing, certain)) || ((node.Free & missing) == 0 && Known(node) is not null))
            {
                return;
            }

            if ((node.Free & missing) == 0 && (certain || !node.CanFail) && node.Op != Op.Slot && isWanted(node) && CanPrint(node))
            {
                Keep(node);
                return;
            }

            for (int place = 0; place < node.Args.Length; place++)
            {
                Visit(node[place], node.Op == Op.Sum ? missing | node.Index.Bit : missing,
                    certain && (place == 0 || node.Op is not (Op.Conditional or Op.And or Op.Or)));
            }
        }
    }

    protected virtual bool CanPrint(Expr node) => true;

    // An operator where neither branch needs a statement, and otherwise an if.
    Phrase Choice(Expr node, Expr then, Expr otherwise)
    {
        Phrase condition = Print(node[0]);
        foreach (Expr branch in (Expr[])[then, otherwise])
        {
            Prepare(branch, 0, isCertain: false, part => shared.Contains(part) || part is { Op: Op.Load, Args: [] });
        }

        int start = writer.LineCount;
        string name = NameFor(node);
        (Phrase first, Phrase second) = (default, default);
        writer.Line($"{TypeOf(node)} {name};");
        Block($"if ({condition.Text})", () => writer.Line($"{name} = {(first = Print(then)).Text};"));
        Block("else", () => writer.Line($"{name} = {(second = Print(otherwise)).Text};"));
        const int LinesOfBareBranches = 9;
        if (writer.LineCount - start > LinesOfBareBranches)
        {
            return Remember(node, name);
        }

        writer.Truncate(start);
        return node.Op switch
        {
            Op.And => Phrase.Join(condition, "&&", first, Precedence.And),
            Op.Or => Phrase.Join(condition, "||", second, Precedence.Or),
            _ => new($"{condition.Within(Precedence.Or)} ? {first.Within(Precedence.Or)} : {second.Text}", Precedence.Choice),
        };
    }

    string Sum(Expr sum)
    {
        Expr[] index = Factory.IndicesIn(sum.Index.Bit);
        string name = NameFor(sum);
        void AddUp() => Loops(index, [sum[0]], null, () => writer.Line($"{name} += {Value(sum[0])};"));

        // A guard against 0/0 only ever replaces a NaN, so the plain product is tried first.
        Expr product = sum[0];
        while (product.Calls(Functions.ZeroWith))
        {
            product = product[1];
        }

        if (product.Op == Op.Multiply && product.Args.All(factor => factor.Op == Op.Load && factor.Args.Contains(index[0])))
        {
            writer.Line($"var {name} = Dot({Strided(product[0], index[0])}, {Strided(product[1], index[0])}, {system.Counts[sum.Index.Axis!]});");
            if (product != sum[0])
            {
                Block($"if (HasNaN({name}))", () =>
                {
                    writer.Line($"{name} = {Value(Factory.Zero)};");
                    AddUp();
                });
            }
        }
        else
        {
            writer.Line($"{(IsLanes ? "var" : TypeOf(sum))} {name} = {Value(Factory.Zero)};");
            AddUp();
        }

        return Remember(sum, name);
    }

    // The numbers that a read runs through as the index does: where they start, and the step between them.
    string Strided(Expr read, Expr index)
    {
        Expr start = Factory.Slot(read.Table, [.. read.Args.Select(subscript => subscript == index ? Factory.Integer(0) : subscript)]);
        Expr step = Factory.Offset(read.Table.Axes, [.. read.Args.Select(subscript => Factory.Integer(subscript == index ? 1 : 0))]);
        return $"{StoreOf(read.Table)}.Slice({Value(start)}), {Value(step)}";
    }
}
