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
        Assert.Contains(analysis.Notes, note => note.Contains("time 35, the code of Infection", StringComparison.Ordinal));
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
    public void The_effective_number_needs_the_table_only_for_the_run() =>
        Assert.Equal(35, new Scheduled().EffectiveReproduction(until: 34, every: 1, cancellationToken: Cancel).Times.Length);
}
