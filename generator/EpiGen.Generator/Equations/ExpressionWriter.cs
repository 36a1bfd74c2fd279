namespace EpiGen.Generator.Equations;

/// <summary>Writes an expression, with the glossary's names for the terms that have one.</summary>
internal sealed class ExpressionWriter(
    ExprFactory factory, Glossary glossary, EquationSheet sheet, Func<Expr, View, Formula> writeHistory)
{
    readonly Notation notation = sheet.Notation;
    readonly Dictionary<Expr, Symbol> waits = [];
    readonly HashSet<string> namesOfWaits = [];

    public Formula Write(Expr node, View view) =>
        glossary.Find(node) is var (definition, subscripts) ? Mention(definition, subscripts, view) : Spell(node, view);

    public void Define(Definition definition) => sheet.Define(definition, () =>
    {
        View view = sheet.Over(definition.Indices);
        Formula name = Mention(definition, definition.Indices, view);
        Formula value = glossary.Find(definition.Value)?.Definition == definition
            ? Spell(definition.Value, view)
            : Write(definition.Value, view);
        return (value.Text.Contains("∫") ? name.Apply(sheet.Now) : name).Is("=", value);
    });

    public Formula Element(Symbol symbol, IEnumerable<Expr> subscripts, View view) =>
        symbol.At(subscripts.Select(subscript => PlaceOf(subscript, view).Formula));

    public Place PlaceOf(Expr subscript, View view) => subscript switch
    {
        { Number: { } number } => new Place(Formula.Zero).ShiftedBy(number),
        { Op: Op.Index } => view.Places[subscript.Index],
        { Op: Op.Position } => PlaceOf(subscript[0], view),
        { Shift: var (stem, step) } => PlaceOf(stem, view).ShiftedBy(step),
        _ => new(Write(subscript, view)),
    };

    public Formula Survival(Expr sojourn, View view) => OfWait("P", sojourn, view, own =>
        new Formula("Pr", @"\Pr").Apply(Write(sojourn, own).Is(">", sheet.Age)));

    public Formula Density(Expr sojourn, View view) => OfWait("f", sojourn, view, own =>
        -Formula.Derivative(Survival(sojourn, own).Apply(sheet.Age), sheet.Age, Tightness.Product));

    Formula Spell(Expr node, View view)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Formula Arg(int place) => Write(node[place], view);
        return node.Op switch
        {
            Op.Number when node.Sort == Sort.Boolean => Literals.Words(node.Number == 1 ? "true" : "false"),
            Op.Number => Literals.Number(node.Number!.Value),
            Op.Index => view.Places[node.Index].Formula,
            Op.Count => new Symbol("n").Of(notation[node.Member.Name]).At([]),
            Op.Position or Op.ToReal => Arg(0),
            Op.Clock => view.Time ?? sheet.Now,
            Op.Age => view.Age,
            Op.Parameter => notation[((ISymbol)node.Tag!).Name].At([]),
            Op.Element => Element(SymbolOf(node[0], view), node.Args.Skip(1), view),
            Op.Compartment => view.When(Element(notation[node.Member.Name], node.Args, view)),
            Op.Code => Opaque(node, view),
            Op.Negate => -Arg(0),
            Op.Add => Arg(0) + Arg(1),
            Op.Subtract => Arg(0) - Arg(1),
            Op.Multiply => Arg(0) * Arg(1),
            Op.Divide when node.Sort == Sort.Integer => Call(Functions.Truncate, [Arg(0) / Arg(1)]),
            Op.Divide => Arg(0) / Arg(1),
            Op.Remainder => Formula.Of("({0} mod {1})", @"({0} \bmod {1})", Tightness.Atom,
                Arg(0).Within(Tightness.Power), Arg(1).Within(Tightness.Power)),
            Op.ToInteger => Call(Functions.Truncate, [Arg(0)]),
            Op.Call when node.Calls(Functions.SeriesAt) => Arg(0).Apply(Arg(1)),
            Op.Call when node.Calls(Functions.Density) => Density(node[0], view).Apply(Arg(1)),
            Op.Call when node.Calls(Functions.Survival) => Survival(node[0], view).Apply(Arg(1)),
            Op.Call => Call(node.Function, [.. node.Args.Select(arg => Write(arg, view))]),
            Op.Greater => Compare(node, view, ">", "<"),
            Op.AtLeast => Compare(node, view, Formula.AtLeast, Formula.AtMost),
            Op.Equal => Compare(node, view, "=", "="),
            Op.Not when node[0].Op == Op.Equal => Compare(node[0], view, Formula.Unequal, Formula.Unequal),
            Op.Not => Formula.Of("not {0}", @"\text<not > {0}", Tightness.Relation, Arg(0).Within(Tightness.Sum)),
            Op.And => Formula.All([Arg(0), Arg(1)]),
            Op.Or => Formula.Join(new(" or ", @" \text{ or } "), [Arg(0), Arg(1)], Tightness.Or),
            Op.Conditional => Choice(node, view),
            Op.Sum when view.Bind([node.Index], notation) is var inner =>
                Formula.SumOver(inner.Places[node.Index].Formula, Write(node[0], inner)),
            Op.Weighted or Op.Delayed or Op.FlowOf => writeHistory(node, view),
            Op.Tuple => ((Formula)"").Apply([.. node.Args.Select(arg => Write(arg, view))]),
            _ => Literals.Words(node.Op == Op.Model ? "this" : node.Name ?? "function"),
        };
    }

    static Formula Call(Function function, Formula[] x) =>
        function == Functions.Exp ? Formula.Exp(x[0])
        : function == Functions.Pow ? x[0].To(x[1])
        : function == Functions.Sqrt
            ? new($"√{x[0].Within(Tightness.Atom).Text}", $@"\sqrt{{{x[0].Latex}}}", Tightness.Power)
        : function == Functions.NumberOr ? x[0]
        : function.Brackets is var (text, latex) ? Formula.Of(text, latex, Tightness.Atom, x)
        : Literals.Words(function.Operator, "operatorname").Apply(x);

    Symbol SymbolOf(Expr value, View view) => value.Op == Op.Parameter
        ? notation[((ISymbol)value.Tag!).Name]
        : new(Write(value, view) is var name && name.Latex.Contains("_")
            ? name with { Latex = $"{{{name.Latex}}}" }
            : name);

    // The side that varies goes first: t < 5 rather than 5 > t.
    Formula Compare(Expr node, View view, Formula relation, Formula mirrored)
    {
        static int Variation(Expr side) => !side.IsConstant ? 2 : side.Free != 0 ? 1 : 0;
        Formula Side(int place) =>
            node[place].Sort == Sort.Integer ? PlaceOf(node[place], view).Formula : Write(node[place], view);
        return Variation(node[1]) > Variation(node[0]) ? Side(1).Is(mirrored, Side(0)) : Side(0).Is(relation, Side(1));
    }

    Formula Choice(Expr node, View view)
    {
        if (node[1].Number == 1 && node[2].Number == 0)
        {
            return Formula.Indicator(Write(node[0], view));
        }

        List<(Formula Value, Formula When)> cases = [];
        do
        {
            cases.Add((Write(node[1], view), Write(node[0], view)));
            node = node[2];
        }
        while (node.Op == Op.Conditional && glossary.Find(node) is null);
        return Formula.Cases(cases, Write(node, view));
    }

    // Code that was copied is quoted. A member that is only called is written with its arguments.
    Formula Opaque(Expr node, View view)
    {
        Code code = (Code)node.Tag!;
        if (code.Method is not null || node.Args.Length == 0)
        {
            return Quoted(code.Type == "string" && code.Method is null ? $"\"{code.Source}\"" : code.Source);
        }

        Expr[] given = [.. node.Args.Where(arg => arg.Op != Op.Hints)];
        if (code.Source == code.Format)
        {
            return Quoted(Formula.Fill(code.Format, given.Select(arg => Write(arg, view).Text)));
        }

        if (code.Source.StartsWith("is ", StringComparison.Ordinal))
        {
            return Quoted($"{Write(given[0], view).Text} {code.Source}");
        }

        bool hasInstance = code.Format.StartsWith("{0}.", StringComparison.Ordinal);
        Formula name = Literals.Words(code.Source, "mathrm");
        name = hasInstance && given[0].Op != Op.Model
            ? Formula.Of("{0}.{1}", "{0}.{1}", Tightness.Atom, Write(given[0], view).Within(Tightness.Atom), name)
            : name;
        Formula[] arguments = [.. given.Skip(hasInstance ? 1 : 0).Select(arg => Write(arg, view))];
        return arguments.Length > 0 ? name.Apply(arguments) : node.IsConstant ? name : view.When(name);
    }

    // A space outside all brackets means an operator of unknown strength.
    static Formula Quoted(string source)
    {
        int depth = 0;
        bool isLoose = source.Any(letter =>
            (depth += letter is '(' or '[' ? 1 : letter is ')' or ']' ? -1 : 0) == 0 && letter == ' ');
        return Literals.Words(source) with { Tightness = isLoose ? Tightness.Relation : Tightness.Atom };
    }

    Formula Mention(Definition definition, IEnumerable<Expr> subscripts, View view)
    {
        Define(definition);
        Formula name = Element(definition.Symbol, subscripts, view);
        return definition.Value.Reads(Depends.Age) && !definition.Value.ReadsState ? name.Apply(view.Age)
            : definition.Value.IsConstant ? name
            : view.When(name);
    }

    // A wait is known by its parameter, or else by the member that makes it.
    Formula OfWait(string letter, Expr sojourn, View view, Func<View, Formula> meaning)
    {
        bool isElement = sojourn is { Op: Op.Element, Args: [{ Op: Op.Parameter }, ..] };
        Expr[] free = factory.IndicesIn(sojourn.Free);
        Expr[] subscripts = isElement ? [.. sojourn.Args.Skip(1)] : free;
        Symbol name = waits.GetOrAdd(sojourn, () => sojourn.Op == Op.Parameter ? SymbolOf(sojourn, view)
            : isElement ? SymbolOf(sojourn[0], view)
            : sojourn.Name is { Length: > 0 } given && namesOfWaits.Add(given) ? notation[given]
            : notation.Fresh("W"));
        Symbol symbol = new Symbol(letter).Of(name);
        View own = sheet.Over(free);
        Formula subject = Element(symbol, subscripts, own);
        sheet.Explain(subject, () => subject.Apply(sheet.Age).Is("=", meaning(own)));
        return Element(symbol, subscripts, view);
    }
}
