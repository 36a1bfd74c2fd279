using System.Runtime.CompilerServices;
using EpiGen.Kernels;
using EpiGen.Numerics;
using EpiGen.Runs;
using EpiGen.Tests.Models;
using Gallery;

namespace EpiGen.Tests.Solving;

/// <summary>Kept matrices and merged pasts make runs cheaper, and must change no result.</summary>
public class LatticeTests
{
    public static TheoryData<string> References => [.. ReferenceCase.All.Keys];

    [Theory, MemberData(nameof(References))]
    public void A_warm_run_equals_a_cold_one_to_the_bit(string name)
    {
        (_, IModel model, double[] times, _) = ReferenceCase.All[name];
        double[] cold = Cells(new RunDriver(model).Record(times, Cancel));

        // Other steps, readings and a longer horizon leave other matrices, and longer tables.
        RunDriver driver = new(model);
        for (int part = 1; part <= 60; part++)
        {
            driver.AdvanceTo(Math.Ceiling(times[^1] * part / 40), Cancel);
            driver.Slots();
            driver.Change(model);
        }

        for (int run = 0; run < 2; run++)
        {
            driver.Restart(model);
            Assert.Equal(cold, Cells(driver.Record(times, Cancel)));
        }
    }

    [Fact]
    public void Simulate_gives_the_same_bits_whatever_ran_before_it_and_beside_it()
    {
        Seir[] models =
        [
            .. Enumerable.Range(0, 12).Select(index =>
                new Seir { Beta = 0.3 + 0.05 * index, Latent = Sojourn.LogNormal(3 + index / 5, 2) }),
        ];
        double[] days = OutputTimes.Every(0, 400, 1);
        double[][] cold = [.. models.Select(model => new RunDriver(model).Record(days, Cancel)["Reports"].ToArray())];
        Parallel.For(0, 60, turn =>
            Assert.Equal(cold[turn * 7 % 12], models[turn * 7 % 12].Simulate(400, 1, null, Cancel).Reports.ToArray()));
    }

    [Fact]
    public void A_restart_with_the_same_waits_computes_no_matrix_again()
    {
        RunDriver driver = new(new Seir());
        driver.AdvanceTo(200, Cancel);
        Assert.InRange(driver.Counts.Overlaps, 1000, 10_000);
        driver.Restart(new Seir());
        driver.AdvanceTo(200, Cancel);
        Assert.Equal((0, 0), (driver.Counts.Overlaps, driver.Counts.KernelSamples));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.7)]
    public void Groups_share_matrices_on_and_off_the_lattice(double interval)
    {
        long Overlaps(int groups)
        {
            Mixing model = Mixing.Of(groups) with { Latent = Sojourn.Gamma(4, 2.5) };
            RunDriver driver = new(model);
            for (int change = 1; change <= 40; change++)
            {
                driver.AdvanceTo(change * interval, Cancel);
                driver.Change(model);
            }

            return driver.Counts.Overlaps;
        }

        Assert.InRange(Overlaps(40), 1, 2 * Overlaps(4));
    }

    [Theory]
    [InlineData("lognormal(300,200)", 1, 0, 1e-6, 250)]
    [InlineData("lognormal(300,200)", 0.3, 0.002, 1e-9, 350)]
    [InlineData("gamma(200,2.5)", 1, 0, 1e-6, 150)]
    [InlineData("gamma(500,400)", 0.7, 0.001, 1e-6, 1200)]
    [InlineData("weibull(400,6)", 1, 0, 1e-10, 2000)]
    [InlineData("uniform(100,400)", 1, 0, 1e-6, 600)]
    public void A_long_rough_past_keeps_its_convolution_in_few_pieces(
        string text, double interval, double loss, double tolerance, int mostEntries)
    {
        const int Changes = 1500;
        Sojourn wait = Sojourn.Parse(text);
        Random random = new(1);
        double[] inflows = [.. Enumerable.Range(0, Changes + 1).Select(_ => Math.Pow(100, random.NextDouble()))];
        Waiting At(int change) =>
            new() { Inside = 0, Wait = wait, Loss = loss, Inflow = inflows[change], Lag = Sojourn.Fixed(1) };

        RunDriver driver = new(At(0), Within(tolerance));
        for (int change = 1; change <= Changes; change++)
        {
            driver.AdvanceTo(change * interval, Cancel);
            if (change % 250 == 0)
            {
                double exact = Enumerable.Range(0, change).Sum(older => inflows[change - 1 - older] * Stay(older));
                Assert.Equal(1, driver.Compartments[0] / exact, tolerance);
            }

            driver.Change(At(change));
        }

        Assert.InRange(driver.PastEntryCount, 1, mostEntries);

        // The integral of the survival over one interval of age, by Simpson's rule.
        double Stay(int older) => interval / 120 * Enumerable.Range(0, 41).Sum(point =>
        {
            double age = (older + point / 40.0) * interval;
            return (point % 40 == 0 ? 1 : 2 + 2 * (point % 2)) * wait.Survival(age) * Math.Exp(-loss * age);
        });
    }

    [Theory]
    [InlineData("lognormal(300,90000)")]
    [InlineData("weibull(300,0.05)")]
    public void A_tail_too_rough_to_look_through_is_left_unmerged(string immunity)
    {
        Seirs model = new() { Immunity = Sojourn.Parse(immunity) };
        Near(model.Simulate([7300], null, Cancel).I[0], model.Simulate([7300], Within(1e-8), Cancel).I[0], 1e-4);
    }

    [Fact]
    public void A_solver_that_lies_idle_is_let_go()
    {
        WeakReference solver = SimulateOnce();
        for (int collection = 0; collection < 10 && solver.IsAlive; collection++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(solver.IsAlive);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static WeakReference SimulateOnce()
        {
            RunDriver driver = SpareDrivers.Start(new Seir(), Within(1.234e-6));
            SpareDrivers.Return(driver);
            return new(driver);
        }
    }

    [Fact]
    public unsafe void A_full_store_starts_over_in_the_same_memory()
    {
        MatrixStore store = new() { MostPages = 4 };
        HashSet<nint> places = [];
        for (int lag = 0; lag < 1000; lag++)
        {
            MatrixKey key = new(1, 1, lag, 0);
            places.Add((nint)store.Add(key, Block.Size, survival: lag));
            Assert.Equal(lag, store.PlaceOf(key).Survival);
        }

        Assert.Equal(4 * MatrixStore.PageSize / Block.Size, places.Count);
        Assert.True(store.PlaceOf(new(1, 1, 0, 0)).Vectors is null);
    }

    static double[] Cells(Trajectory run) => [.. run.Names.SelectMany(column => run[column].ToArray())];
}
