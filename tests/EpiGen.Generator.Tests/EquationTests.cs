using System.Reflection;

namespace EpiGen.Generator.Tests;

/// <summary>Marks a model that reads what plain C# cannot give, such as the present value of a flow.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class DiffersFromPlainCSharpAttribute : Attribute;

/// <summary>Holds every model of the gallery and of this project to the oracle.</summary>
public sealed class EquationTests
{
    static readonly Dictionary<string, Type> Types = typeof(EquationTests).Assembly.GetTypes()
        .Where(type => type.IsAssignableTo(typeof(IModel))).ToDictionary(type => type.FullName!);

    public static TheoryData<string> Models => [.. Types.Keys.Order(StringComparer.Ordinal)];

    [Theory]
    [MemberData(nameof(Models))]
    public void Generated_code_agrees_with_plain_CSharp_with_differences_and_across_lanes(string name) => Oracle.Holds(
        (IModel)Activator.CreateInstance(Types[name])!,
        pointCount: 24,
        isPlainCSharp: Types[name].GetCustomAttribute<DiffersFromPlainCSharpAttribute>() is null);
}
