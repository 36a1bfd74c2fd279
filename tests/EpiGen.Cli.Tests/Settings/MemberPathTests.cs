using System.Text.Json;
using EpiGen.Members;
using Gallery;

namespace EpiGen.Cli.Tests.Settings;

public class MemberPathTests
{
    [Fact]
    public void With_changes_a_copy_and_leaves_the_original()
    {
        var model = new Gonorrhoea();
        Gonorrhoea changed = model.With("beta[core, Bridge]", 7).With("Alpha[general]", 9);
        Assert.Equal((7, 4, 9), (changed.Beta[0, 1], changed.Beta[1, 0], changed.Alpha[2]));
        Assert.Equal((5, 1.5), (model.Beta[0, 1], model.Alpha[2]));
    }

    [Theory]
    [InlineData("periods[OLD].min", "Periods[old].Min", 3, 0, 4)]
    [InlineData("Periods[young].Shape", "Periods[young].Shape", 2, 0, double.PositiveInfinity)]
    [InlineData("s[old,north]", "S[old,north]", 300, 0, double.PositiveInfinity)]
    [InlineData("Days[0]", "Days[0]", 5, double.NegativeInfinity, double.PositiveInfinity)]
    public void A_number_has_a_name_a_value_and_bounds(string text, string name, double value, double min, double max)
    {
        var path = MemberPath.ParseNumber(new Assorted(), text);
        Assert.Equal((name, value, min, max), (path.Name, path.GetNumber(new Assorted()), path.Min, path.Max));
    }

    [Theory]
    [InlineData("S", "such as S[young,north]")]
    [InlineData("Periods.Mean", "such as Periods[young].Mean")]
    [InlineData("Periods[young]", "Periods[young].Mean or Periods[young].Shape")]
    [InlineData("S[young]", "two axes")]
    [InlineData("Beta[yong]", "Did you mean 'young'?")]
    [InlineData("R[young]", "no elements")]
    [InlineData("R.Mean", "plain number")]
    [InlineData("Infection", "is computed")]
    [InlineData("Mobility", "not a single number")]
    [InlineData("Beta[young", "not a name")]
    public void What_is_not_one_number_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ModelException>(() => new Assorted().With(text, 1)).Message);

    [Fact]
    public void Labels_may_hold_commas_and_dots()
    {
        var model = new Assorted { Age = ["0,5", "1.5"], Place = ["a,b", "c"] };
        Assert.Equal(100, MemberPath.ParseNumber(model, "S[0,5,a,b]").GetNumber(model));
        Assert.Equal(0.001, MemberPath.ParseNumber(model, "Beta[1.5]").GetNumber(model));
    }

    [Fact]
    public void A_flow_with_three_indices_has_a_name_for_each_element()
    {
        var model = new Travellers { Age = ["0", "0,5"], Place = ["5,b", "a"] };
        var typed = model.Simulate(at: [1], null, TestContext.Current.CancellationToken);
        Trajectory run = typed;
        Assert.Equal(typed.Move["0,5", "5,b", "a"][^1], run["Move[0,5,5,b,a]"][^1]);
        Assert.Equal(run.Shape.ColumnOf("Move[0,5,a,5,b]"), run.Shape.FindColumns("move[0,5, A, 5,b]")[0]);
    }

    [Fact]
    public void A_flow_with_three_indices_is_shown_swept_and_observed()
    {
        // Each of the 100 is at home with the chance (1 + exp(-2 r t)) / 2.
        const string Name = "Move[young,north,south]";
        double moved = 5 + 25 * (1 - Math.Exp(-0.2));
        using TempFolder folder = new();
        Outcome Run(string line, params string[] more) =>
            App.Run(new ModelApp().Add<Travellers>(), [.. line.Split(' '), .. more, "--format", "json"]);

        JsonElement shown = Run($"simulate --at 0,1 --show {Name}").Json.GetProperty("values");
        Assert.Equal(moved, shown.GetProperty(Name)[1].GetDouble(), 1e-5);
        JsonElement row = Run($"sweep --vary Speed=0.1,0.2 --until 1 --summary total --show {Name}").Json;
        Assert.Equal(moved, row.GetProperty("runs")[0].GetProperty($"{Name}.total").GetDouble(), 1e-5);
        string file = folder.Write("moves.csv", FormattableString.Invariant($"t,n\n1,{moved}\n"));
        JsonElement fit = Run($"fit --set Speed=1 --estimate Speed --observe n={Name}", file).Json;
        Assert.Equal(0.1, fit.GetProperty("estimates").GetProperty("Speed").GetProperty("value").GetDouble(), 1e-4);
        Run("simulate --until 1 --show Move[young,north]").AssertRefused("has 3 axes");
        Run("simulate --until 1 --show Move[young,nort,south]").AssertRefused("Did you mean 'north'?");
    }

    [Fact]
    public void Reading_a_run_by_name_builds_the_names_once()
    {
        Trajectory run = new Travellers().Simulate(at: [1], null, TestContext.Current.CancellationToken);
        Assert.Equal(run["S[young,south]"][^1], run[run.Names[1]][^1]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        _ = run[run.Names[^1]];
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void An_exact_name_wins_and_a_loose_one_must_be_unique()
    {
        Assert.Equal(1, NameMatch.IndexOf("beta", ["Beta", "beta"]));
        Assert.Throws<ModelException>(() => NameMatch.IndexOf("BETA", ["Beta", "beta"]));
    }
}
