namespace EpiGen.Generator.Emit;

/// <summary>
/// Prints the user's own code, and the copy of the instance on which it runs after set-up. The copy has the model's
/// member names, its own arrays, and a clock that can be set.
/// </summary>
internal sealed class CopyEmitter(CodeWriter writer, SystemNames system)
{
    public const string SetClock = "WithClockSetTo";

    const string Copy = "ModelCopy";
    const string Original = "theOriginalModel";

    readonly CopiedMember[] members = [.. Walks.BreadthFirst<ISymbol>(
        system.LateMembers.Concat(system.UsedCode.Where(use => use.IsLate).SelectMany(use => use.Code.Members)),
        symbol => system.Model.Copies[symbol].Uses,
        SymbolEqualityComparer.Default).Select(symbol => system.Model.Copies[symbol])];

    string ModelType => system.Model.Type.FullName();

    public void WriteRefresh()
    {
        if (system.UsesCopy)
        {
            writer.Line($"copy.{Original} = model;");
        }

        foreach (ISymbol value in members.Where(member => member.Declaration is null).Select(member => member.Symbol))
        {
            string name = Symbols.Escape(value.Name);
            string source = value.On("model");
            bool isMutable = value.ValueType() is IArrayTypeSymbol { Rank: <= 2 }
                || (value.ValueType() is { Name: "List" } list && list.IsIn("System.Collections.Generic"));
            writer.Line(isMutable ? $"Keep({source}, ref copy.{name});" : $"copy.{name} = {source};");
        }
    }

    public void Write()
    {
        IEnumerable<string> methods = system.UsedCode.Where(use => use.Code.Method is not null)
            .Select(use => use.Code.Method!.Replace(Code.InstanceType, use.IsLate ? Copy : ModelType));
        methods.Distinct().ToList().ForEach(writer.Spaced);
        if (system.UsesCopy)
        {
            writer.Spaced($"readonly {Copy} copy = new();");
            writer.Spaced($"sealed class {Copy}", WriteMembers);
        }
    }

    void WriteMembers()
    {
        writer.Line($"public {ModelType} {Original};");
        writer.Lines(members.Where(member => member.Declaration is null).Select(member =>
            $"public {member.Symbol.ValueType().FullName()} {Symbols.Escape(member.Symbol.Name)};"));
        writer.Lines(members.Select(member => member.Declaration).OfType<string>());
        writer.Spaced($"public static explicit operator {ModelType}({Copy} copy) => copy.{Original};");
        if (members.FirstOrDefault(member => system.Model.MemberOf(member.Symbol)?.Kind == MemberKind.Time)
            is { } clock)
        {
            writer.Spaced($"public {Copy} {SetClock}(double time)", () =>
                writer.Line($"this.{Symbols.Escape(clock.Symbol.Name)} = time;\nreturn this;"));
        }
    }
}
