using System.Reflection;
using Microsoft.CodeAnalysis;

namespace EpiGen.Generator.Tests;

public sealed class ManualTests
{
    public static TheoryData<string> Ids => [.. Manual.Entries.Keys];

    [Fact]
    public void Every_rule_has_its_entry_and_links_to_it()
    {
        DiagnosticDescriptor[] rules =
        [
            .. typeof(ModelGenerator).Assembly.GetType("EpiGen.Generator.Diagnostics.Rules")!
                .GetFields(BindingFlags.Public | BindingFlags.Static)
                .Select(field => (DiagnosticDescriptor)field.GetValue(null)!),
        ];
        Assert.Equal(
            rules.Select(rule => $"{rule.Id} {rule.DefaultSeverity} {rule.Title}").Order(StringComparer.Ordinal),
            Manual.Entries.Values.Select(entry => $"{entry.Id} {entry.Severity} {entry.Title}"),
            StringComparer.OrdinalIgnoreCase);
        Assert.All(rules, rule =>
            Assert.EndsWith($"diagnostics.md#epi{rule.Id[3..]}", rule.HelpLinkUri, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public Task The_wrong_example_is_marked_exactly_there(string id) => Editor.Shows(Manual.Entries[id].Wrong);

    [Theory]
    [MemberData(nameof(Ids))]
    public Task The_right_example_is_silent(string id) => Editor.Shows(Manual.Entries[id].Right);

    [Fact]
    public void A_model_with_a_warning_runs_and_a_pragma_silences_it()
    {
        Assert.All(Manual.Entries.Values.Where(entry => entry.Severity == "Warning"), entry =>
        {
            string source = entry.Wrong.Replace(
                $"{{|{entry.Id}:", "", StringComparison.Ordinal).Replace("|}", "", StringComparison.Ordinal);
            Build build = new($"#pragma warning disable {entry.Id}\n{source}");
            Assert.True(Assert.Single(build.Diagnostics).IsSuppressed);
            Assert.NotNull(Assert.Single(build.Load()).CreateSystem());
        });
    }
}
