using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace EpiGen.Generator.Tests;

public sealed partial class ExportTests
{
    [Fact]
    public void The_header_declares_exactly_the_exported_functions()
    {
        Build build = new($"partial class Outer {{ {Model("flu", "")} }}");
        IEnumerable<string> exported = Assert.Single(build.Load()).GetType().Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(BindingFlags.Static | BindingFlags.NonPublic))
            .Select(method => method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()?.EntryPoint).OfType<string>();

        Assert.Contains("flu_advance_to", exported);
        Assert.Equal(
            Declaration().Matches(build.Files[0]).Select(match => match.Groups[1].Value).Order(), exported.Order());
    }

    [Theory]
    [InlineData("EPI1901", "", "")]
    [InlineData("EPI1901", "2flu", "")]
    [InlineData("EPI1901", "my-flu", "")]
    [InlineData("EPI1901", "grippé", "")]
    [InlineData("EPI1901", "flu\\n", "")]
    [InlineData("EPI1902", "flu", "public Decay(double size) { }")]
    [InlineData("EPI1902", "flu", "[Parameter] public required double Size { get; init; }")]
    public void What_C_cannot_name_or_create_is_refused(string id, string prefix, string member)
    {
        Build build = new(Model(prefix, member));
        Assert.Equal(id, Assert.Single(build.Diagnostics).Id);
        Assert.Empty(build.CompilerErrors);
    }

    [Fact]
    public void Two_models_cannot_share_a_prefix()
    {
        Build build = new("namespace A;" + Model("flu", ""), "namespace B;" + Model("Flu", ""), Model("cold", ""));
        Assert.Equal(["EPI1901", "EPI1901"], build.Diagnostics.Select(diagnostic => diagnostic.Id));
    }

    static string Model(string prefix, string member) => $$"""
        [Model(ExportAs = "{{prefix}}")] partial class Decay
        {
            [Compartment] public double I { get; init; } = 1;
            [Flow(From = nameof(I))] double Loss => I;
            {{member}}
        }
        """;

    [GeneratedRegex(@"^ *(?:int |const char \*)(flu_\w+)\(", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
