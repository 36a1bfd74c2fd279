namespace EpiGen.Generator.Emit;

/// <summary>How each operation is written in C#. Its arguments are left to the printer.</summary>
internal sealed class Speller(SystemNames system, Printer printer)
{
    /// <summary>The slot that a read refers to.</summary>
    public string SlotOf(Expr read) => read.Op == Op.Gather
        ? $"{system.Offsets[read.Table]} + (int){Atom(read[0])}"
        : Place(read).Text;

    public Phrase Spell(Expr node) => node.Op switch
    {
        Op.Number => Number(node),
        Op.Count => system.Counts[node.Member],
        Op.Position => $"Position({List(node.Args)}, {CodeWriter.Literal((string)node.Tag!)})",
        Op.Clock => "time",
        Op.Age => "age",
        Op.Model => node.Args.Length == 0 ? Instance() : $"{Instance()}.{CopyEmitter.SetClock}(time)",
        Op.Parameter => Parameter((ISymbol)node.Tag!),
        Op.Element => $"{Atom(node[0])}[{List(node.Args.Skip(1))}]",
        Op.Code => UserCode(node),
        Op.Negate => Phrase.Prefix("-", printer.Print(node[0])),
        Op.Not => Phrase.Prefix("!", printer.Print(node[0])),
        Op.ToReal => Phrase.Prefix("(double)", printer.Print(node[0])),
        Op.ToInteger => Phrase.Prefix("(int)", Operand(node, 0)),
        Op.Add => Binary(node, "+", Precedence.Sum),
        Op.Subtract => Binary(node, "-", Precedence.Sum),
        Op.Multiply => Binary(node, "*", Precedence.Product),
        Op.Divide => Binary(node, "/", Precedence.Product),
        Op.Remainder => Binary(node, "%", Precedence.Product),
        Op.Greater => Binary(node, ">", Precedence.Comparison),
        Op.AtLeast => Binary(node, ">=", Precedence.Comparison),
        Op.Equal => Binary(node, "==", Precedence.Comparison),
        Op.Call => Call(node),
        Op.Load => LocalOf(node.Table) ?? Read(StoreOf(node.Table), node, SlotOf(node)),
        Op.InRow when LocalOf(node[0].Table) is { } local => local,
        Op.InRow => Read((string)node.Tag!, node, Place(node[0]).Text),
        Op.Carry => $"{node.Tag}{(printer.Across is null ? "" : "Across")}(series, stride, order, {List(node.Args)})",
        Op.OfOrder => printer.Across is null ? (string)node.Tag! : $"Splat({node.Tag})",
        Op.Gather when printer.IsLanes =>
            $"Gather(values.Slice({system.Offsets[node.Table]}), {printer.Value(node[0])})",
        Op.Gather => $"values[{SlotOf(node)}]",
        Op.Slot => Place(node),
        _ => throw new NotSupportedException($"a value of the kind {node.Op} stands where a number is needed"),
    };

    public string List(IEnumerable<Expr> values) => string.Join(", ", values.Select(printer.Value));

    public string StoreOf(Table table) =>
        table.IsConstant ? "constants" : printer.Changes.ContainsKey(table) ? "start" : "values";

    /// <summary>An assignment to a table.</summary>
    public string Assignment(Expr target, string value) => printer.Across is { } index
        ? $"Put({StoreOf(target.Table)}, {SlotOf(target)}, "
            + $"{system.Counts[index.Index.Axis!]} - {printer.Value(index)}, {value});"
        : $"{Spell(target).Text} = {value};";

    string? LocalOf(Table table) => printer.Changes.GetOrNull(table);

    string Read(string store, Expr read, string place) => printer.Across is not { } index ? $"{store}[{place}]"
        : (read.Free & index.Free) != 0 ? $"Across({store}, {place})"
        : $"Splat({store}[{place}])";

    string Atom(Expr node) => printer.Print(node).Within(Precedence.Primary);

    Phrase Place(Expr element) => system.Model.Factory.Offset(element.Table.Axes, element.Args) is { Number: not 0 } at
        ? new Phrase($"{system.Offsets[element.Table]} + {printer.Print(at).Within(Precedence.Sum)}", Precedence.Sum)
        : system.Offsets[element.Table];

    Phrase Number(Expr node)
    {
        double value = node.Number!.Value;
        string text = node.Sort switch
        {
            Sort.Boolean => value == 0 ? "false" : "true",
            Sort.Integer => CodeWriter.Literal((int)value),
            _ => printer.IsLanes ? $"Splat({CodeWriter.Literal(value)})" : CodeWriter.Literal(value),
        };
        return new(text, text[0] == '-' ? Precedence.Prefix : Precedence.Primary);
    }

    Phrase Binary(Expr node, string symbol, Precedence precedence) =>
        Phrase.Join(printer.Print(node[0]), symbol, Operand(node, 1), precedence);

    // C# refuses an overflow or a division by zero that it can foresee, even in a branch that is never taken.
    Phrase Operand(Expr node, int place) =>
        node.Sort == Sort.Integer && node[place].Op == Op.Number && (node[0].Op == Op.Number || node[place].Number == 0)
            ? printer.Keep(node[place])
            : printer.Print(node[place]);

    string Call(Expr call) => call.Function switch
    {
        { IsMethod: true } method => $"{Atom(call[0])}.{method.Name}({printer.Value(call[1])})",
        { IsHelper: true } helper => $"{helper.Name}({List(call.Args)})",
        var function when !printer.IsLanes => $"double.{function.Name}({List(call.Args)})",
        { IsVectorized: true } function => $"{function.Name}({List(call.Args)})",
        var function => $"Map(double.{function.Name}, {List(call.Args)})",
    };

    string Instance()
    {
        system.UsesCopy |= !printer.IsSetup;
        return printer.IsSetup ? "model" : "copy";
    }

    string Parameter(ISymbol symbol)
    {
        if (!printer.IsSetup)
        {
            system.LateMembers.Add(symbol);
        }

        return printer.IsSetup ? symbol.On(Instance()) : $"{Instance()}.{Symbols.Escape(symbol.Name)}";
    }

    string UserCode(Expr node)
    {
        Code code = (Code)node.Tag!;
        system.UsedCode.Add((code, !printer.IsSetup));
        return string.Format(CultureInfo.InvariantCulture, code.Format,
            [.. node.Args.Where(arg => arg.Op != Op.Hints).Select(Atom)]);
    }
}
