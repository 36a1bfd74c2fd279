using EpiGen.CodeFixes;
using Microsoft.CodeAnalysis.CodeFixes;

namespace EpiGen.Generator.Tests;

public sealed class CodeFixTests
{
    const string Stages = "[Axis] Axis Stage => Axis.Of(2); [Compartment(nameof(Stage))] double[] Immune => [0, 0];";

    [Fact]
    public Task Partial_is_added() => Documented<AddPartialFix>("EPI1001");

    [Fact]
    public Task Partial_is_added_to_a_record_and_to_the_type_around_it()
    {
        const string Body = """{ [Compartment] double I => 1; [Rate(From = "I")] double Loss => 1; }""";
        return Editor.Fixes<AddPartialFix>(
            "static class {|EPI1001:Outer|} { [Model] sealed record class {|EPI1001:Inner|} " + Body + " }",
            "static partial class Outer { [Model] sealed partial record class Inner " + Body + " }");
    }

    [Fact]
    public Task The_nearest_name_is_taken() => Documented<NearestNameFix>("EPI1004");

    [Theory]
    [InlineData("\"Imune[stage + 1]\"")]
    [InlineData("\"Immune[stag + 1]\"")]
    public Task The_nearest_name_keeps_the_rest_of_an_end(string end) => Members<NearestNameFix>(
        Stages + "[Rate(From = \"Immune[stage]\", To = {|EPI1004:" + end + "|})] double Wane(int stage) => 1;",
        Stages + "[Rate(From = \"Immune[stage]\", To = \"Immune[stage + 1]\")] double Wane(int stage) => 1;");

    [Theory]
    [InlineData("EPI4001")]
    [InlineData("EPI4002")]
    public Task Flow_and_rate_are_swapped(string id) => Documented<SwapFlowAndRateFix>(id);

    [Fact]
    public Task All_the_attributes_of_a_member_are_swapped() => Members<SwapFlowAndRateFix>(
        """[{|EPI4001:Flow(From = "S")|}] [EpiGen.FlowAttribute(From = "I")] double Death => 0.1;""",
        """[Rate(From = "S")] [EpiGen.RateAttribute(From = "I")] double Death => 0.1;""");

    [Fact]
    public Task A_member_that_is_also_a_birth_is_not_made_a_rate()
    {
        const string Turnover = """[{|EPI4001:Flow(From = "I")|}, Flow(To = "S")] double Turnover => 0.1;""";
        return Members<SwapFlowAndRateFix>(Turnover, Turnover);
    }

    [Theory]
    [InlineData("EPI2011")]
    [InlineData("EPI2012")]
    public Task A_division_is_made_real(string id) => Documented<RealDivisionFix>(id);

    [Theory]
    [InlineData("{|EPI2011:Week / 2|}", "Week / 2.0")]
    [InlineData("{|EPI2011:0x1 / Week|}", "(double)0x1 / Week")]
    [InlineData("{|EPI2011:2 * Week / Year|} * Beta", "2 * Week / (double)Year * Beta")]
    public Task A_division_of_names_is_made_real(string wrong, string right) => Members<RealDivisionFix>(
        $"const int Week = 7, Year = 365; [Output] double X => {wrong};",
        $"const int Week = 7, Year = 365; [Output] double X => {right};");

    static Task Documented<TFix>(string id)
        where TFix : CodeFixProvider, new() => Editor.Fixes<TFix>(Manual.Entries[id].Wrong, Manual.Entries[id].Right);

    static Task Members<TFix>(string marked, string mended)
        where TFix : CodeFixProvider, new() => Editor.Fixes<TFix>(Manual.Complete(marked), Manual.Complete(mended));
}
