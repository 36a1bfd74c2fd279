using System.Text.Json;
using Gallery;

namespace EpiGen.Cli.Tests.Sweep;

public class SweepTests
{
    [Fact]
    public void A_grid_has_a_row_for_each_combination_with_the_last_flag_fastest()
    {
        Outcome outcome =
            App.Line("sis sweep --vary Beta=0.1:0.5:5 --vary mu=0.01:1:3:log --until 10 --show I --format csv");
        Assert.Equal("run,Beta,Mu,I.peak,I.peakTime,I.final,error", outcome.Lines[0]);
        Assert.Equal([0.1, 0.2, 0.3, 0.4, 0.5], outcome.Column("Beta").Distinct());
        Assert.Equal([0.01, 0.1, 1, 0.01], outcome.Column("Mu")[..4]);
        Assert.Equal(Enumerable.Range(1, 15).Select(run => (double)run), outcome.Column("run"));
    }

    [Fact]
    public void Summaries_are_those_of_the_single_run()
    {
        var run = new Seir().With("Infectious.Mean", 6).Simulate(200, 1, null, TestContext.Current.CancellationToken);
        double[] infectious = run.I.ToArray();
        Outcome outcome =
            App.Line(
                "seir sweep --vary Infectious.Mean=5,6 --until 200 --show I,Infection --summary "
                + "peak,peak-time,final,total,values --format csv");
        Assert.Equal(1, outcome.Column("I.peak")[1] / infectious.Max(), 1e-4);
        Assert.Equal(Array.IndexOf(infectious, infectious.Max()), outcome.Column("I.peakTime")[1]);
        Assert.Equal(1, outcome.Column("I.final")[1] / infectious[^1], 1e-3);
        Assert.Equal(1, outcome.Column("I@50")[1] / infectious[50], 1e-4);
        Assert.Equal(1, outcome.Column("Infection.total")[1] / (run.S[0] - run.S[^1]), 1e-5);
    }

    [Fact]
    public void R0_and_stability_need_no_run()
    {
        Outcome outcome =
            App.Line("fatal-logistic sweep --vary Beta=0.0005,0.002,0.006 --summary r0,stability --format csv");
        Assert.Equal("run,Beta,r0,diseaseFreeStable,endemicStates,endemicStable,error", outcome.Lines[0]);
        Assert.Equal([0.5, 2, 6], outcome.Column("r0").Select(r0 => Math.Round(r0, 9)));
        Assert.Equal(["true,0,,", "false,1,true,", "false,1,false,"],
            outcome.Lines[1..].Select(line => line.Split(',', 4)[3]));
    }

    [Theory]
    [InlineData("interventions sweep --vary S=9000,9500 --summary r0,stability", "depends on the clock")]
    [InlineData("explosive sweep --vary Growth=0.1,2 --summary r0", "There is no R0: no flow enters")]
    public void An_empty_cell_has_its_reason(string line, string reason) =>
        Assert.Contains(reason, App.Line(line).Error, StringComparison.Ordinal);

    [Fact]
    public void Analysed_rows_keep_their_order_across_blocks()
    {
        Outcome outcome = App.Line("sis sweep --vary Beta=0.01:3:300 --until 1 --summary final,r0 --format csv");
        Assert.Equal(Enumerable.Range(1, 300).Select(run => run / 20.0),
            outcome.Column("r0").Select(r0 => Math.Round(r0, 9)));
    }

    [Fact]
    public void A_failed_run_has_its_own_row_and_harms_no_other()
    {
        Outcome outcome = App.Line("explosive sweep --vary Growth=0.1,2,0.5 --until 1 --summary final --format json");
        JsonElement runs = outcome.Json.GetProperty("runs");
        Assert.Equal(1 / 0.9, runs[0].GetProperty("X.final").GetDouble(), 1e-5);
        Assert.Equal(["run", "Growth", "error"], runs[1].EnumerateObject().Select(property => property.Name));
        Assert.Equal(2, runs[2].GetProperty("X.final").GetDouble(), 1e-4);
        Assert.Contains("1 of 3 runs failed", outcome.Error);
        App.Line("explosive sweep --vary Growth=2,3 --until 1").AssertRefused("Every run failed", exitCode: 1);
    }

    [Fact]
    public void A_file_of_cases_may_hold_labels_waiting_times_gaps_and_mistakes()
    {
        using var folder = new TempFolder();
        string cases = folder.Write(
            "cases.csv", "Name;BETA;Infectious\n=cmd;0,25;fixed(5)\nusual;;\nwrong;-1;gamma(5,2)\n");
        string[] lines = App.Line("seir sweep --until 20 --show R --summary final --format csv --cases", cases).Lines;
        Assert.StartsWith("1,'=cmd,0.25,fixed(5),", lines[1]);
        Assert.Equal(App.Line("seir simulate --at 20 --format csv").Column("R")[0],
            double.Parse(lines[2].Split(',')[4], null), 1e-3);
        Assert.Contains("Beta is -1", lines[3]);
    }

    [Theory]
    [InlineData("--until 1", "needs --vary")]
    [InlineData("--vary Beta=0:1:3", "needs --until")]
    [InlineData("--until 1 --vary Beta=0:1", "number of values")]
    [InlineData("--until 1 --vary Beta=1:0:3", "is empty")]
    [InlineData("--until 1 --vary Beta=0:1:0", "whole number")]
    [InlineData("--until 1 --vary Beta=-1:1:3", "at least 0")]
    [InlineData("--until 1 --vary Beta=0:1:3:log", "above 0")]
    [InlineData("--until 1 --vary Beta=1,x", "has 'x'")]
    [InlineData("--until 1 --vary Beta=1,2 --vary beta=3", "twice")]
    [InlineData("--until 1 --vary Beta=1 --summary peek", "Did you mean 'peak'?")]
    [InlineData("--until 1 --vary Beta=1 --shard 0/3", "from 1")]
    [InlineData("--until 1 --vary Beta=1 --shard 4/3", "from 1")]
    public void Bad_input_names_the_cause(string flags, string words) =>
        App.Line($"sis sweep {flags}").AssertRefused(words);

    [Fact]
    public void A_screen_gets_a_progress_bar_that_stays_out_of_the_results()
    {
        string[] args = ["sis", "sweep", "--vary", "Beta=0:1:50", "--until", "5"];
        Outcome outcome =
            App.Run(terminal => terminal with { ErrorIsScreen = true }, TestContext.Current.CancellationToken, args);
        Assert.Contains("50 runs", outcome.Error);
        Assert.Equal(App.Run(args).Result, outcome.Result);
    }
}
