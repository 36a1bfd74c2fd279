using EpiGen.Analysis.Tests.Models;

namespace EpiGen.Analysis.Tests;

public class CalendarTests
{
    [Fact]
    public void A_constant_table_and_a_pulse_of_size_0_leave_the_clock_out()
    {
        var analysis = new Scheduled().Analyze(Cancel);
        Near(2.5, analysis.R0);
        Assert.Null(analysis.FinalState);
        Assert.Contains(
            analysis.Notes, note => note.Contains("time 35, the code of Infection", StringComparison.Ordinal));
    }

    [Fact]
    public void A_last_entry_that_differs_or_a_real_pulse_brings_it_in() => Assert.All(
        [new Scheduled { Contacts = [1, 1, 1, 1, 0.9] }, new Scheduled { Coverage = 0.1 }], model =>
        {
            var analysis = model.Analyze(Cancel);
            Assert.Null(analysis.R0);
            Near(2.5, analysis.R0AtStart);
        });

    [Fact]
    public void A_pulse_at_the_start_is_named_as_the_cause_of_a_second_number() => Assert.Contains(
        new Scheduled { Coverage = 0.5, Day = 0 }.Analyze(Cancel).Notes, note => note.EndsWith(
            "pulses at the start, with the infected put back only then, one infection causes 1.2625.",
            StringComparison.Ordinal));

    [Fact]
    public void The_effective_number_needs_the_table_only_for_the_run() =>
        Assert.Equal(35, new Scheduled().EffectiveReproduction(34, every: 1, cancellationToken: Cancel).Times.Length);
}
