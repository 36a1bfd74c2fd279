namespace EpiGen.Generator.Emit;

// How each operation is written in C#.
internal partial class Printer
{
    /// <summary>The slot that a read refers to.</summary>
    public string SlotOf(Expr read) => read.Op == Op.Gather
        ? $"{system.Offsets[read.Table]} + (int){Print(read[0]).Within(Precedence.Primary)}"
        : Place(read).Text;

    protected virtual Phrase Spell(Expr node) => node.Op switch
    {
        Op.Number => Number(node),
        Op.Count => system.Counts[node.Member],
        Op.Position => $"Position({Value(node[0])}, {Value(node[1])}, {CodeWriter.Literal((string)node.Tag!)})",
        Op.Clock => "time",
        Op.Age => "age",
        Op.Model => node.Args.Length == 0 ? Instance() : $"{Instance()}.{CopyEmitter.SetClock}(time)",
        Op.Parameter => Parameter((ISymbol)node.Tag!),
        Op.Element => $"{Print(node[0]).Within(Precedence.Primary)}[{List(node.Args.Skip(1))}]",
        Op.Code => UserCode(node),
        Op.Negate => Phrase.Prefix("-", Print(node[0])),
        Op.Not => Phrase.Prefix("!", Print(node[0])),
        Op.ToReal => Phrase.Prefix("(double)", Print(node[0])),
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
        Op.Load => $"{StoreOf(node.Table)}[{SlotOf(node)}]",
        Op.Gather when IsLanes => $"Gather(values.Slice({system.Offsets[node.Table]}), {Value(node[0])})",
        Op.Gather => $"values[{SlotOf(node)}]",
        Op.Slot => Place(node),
        _ => throw new NotSupportedException($"a value of the kind {node.Op} stands where a number is needed"),
    };

    protected virtual string TypeOf(Expr node) => IsLanes && node.Sort == Sort.Real ? SystemNames.Lanes : node.TypeName;

    protected string List(IEnumerable<Expr> values) => string.Join(", ", values.Select(Value));

    static string StoreOf(Table table) => table.IsConstant ? "constants" : "values";

    Phrase Place(Expr element) => Factory.Offset(element.Table.Axes, element.Args) is { Number: not 0 } offset
        ? new Phrase($"{system.Offsets[element.Table]} + {Print(offset).Within(Precedence.Sum)}", Precedence.Sum)
        : system.Offsets[element.Table];

    Phrase Number(Expr node)
    {
        double value = node.Number!.Value;
        string text = node.Sort switch
        {
            Sort.Boolean => value == 0 ? "false" : "true",
            Sort.Integer => CodeWriter.Literal((int)value),
            _ => IsLanes ? $"Splat({CodeWriter.Literal(value)})" : CodeWriter.Literal(value),
        };
        return new(text, text[0] == '-' ? Precedence.Prefix : Precedence.Primary);
    }

    Phrase Binary(Expr node, string symbol, Precedence precedence) =>
        Phrase.Join(Print(node[0]), symbol, Operand(node, 1), precedence);

    // C# refuses an overflow or a division by zero that it can foresee, even in a branch that is never taken.
    Phrase Operand(Expr node, int place) =>
        node.Sort == Sort.Integer && node[place].Op == Op.Number && (node[0].Op == Op.Number || node[place].Number == 0)
            ? Keep(node[place])
            : Print(node[place]);

    string Call(Expr call) => call.Function switch
    {
        { IsMethod: true } method => $"{Print(call[0]).Within(Precedence.Primary)}.{method.Name}({Value(call[1])})",
        { IsHelper: true } helper => $"{helper.Name}({List(call.Args)})",
        var function when !IsLanes => $"double.{function.Name}({List(call.Args)})",
        { IsVectorized: true } function => $"{function.Name}({List(call.Args)})",
        var function => $"Map(double.{function.Name}, {List(call.Args)})",
    };

    string Instance()
    {
        system.UsesCopy |= !IsSetup;
        return IsSetup ? "model" : "copy";
    }

    string Parameter(ISymbol symbol)
    {
        if (!IsSetup)
        {
            system.LateMembers.Add(symbol);
        }

        return IsSetup ? symbol.On(Instance()) : $"{Instance()}.{Symbols.Escape(symbol.Name)}";
    }

    string UserCode(Expr node)
    {
        Code code = (Code)node.Tag!;
        system.UsedCode.Add((code, !IsSetup));
        return string.Format(CultureInfo.InvariantCulture, code.Format,
            [.. node.Args.Where(arg => arg.Op != Op.Hints).Select(arg => Print(arg).Within(Precedence.Primary))]);
    }
}
