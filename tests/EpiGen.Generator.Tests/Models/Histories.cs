namespace EpiGen.Generator.Tests.Models;

[Model]
internal sealed partial class Weights
{
    [Axis] public Axis Group { get; init; } = ["a", "b"];

    [Compartment(nameof(Group))] public double[] I { get; init; } = [1, 2];
    [Compartment] public double J { get; init; } = 3;
#pragma warning disable EPI4005 // It has initial ages and nothing else.
    [Compartment] public double Untimed { get; init; } = 3;
#pragma warning restore EPI4005

    [Parameter(nameof(Group))] public double[] Peak { get; init; } = [2, 5];
    [Parameter] public double[] Daily { get; init; } = [1, 4, 2];
    [Parameter] public double Onset { get; init; } = 0.25;
    [Parameter] public Sojourn Generation { get; init; } = Sojourn.Uniform(1, 3);

    double Infectious(int g) => History.Weighted(I[g], age => Math.Exp(-age / Peak[g]));

    double Stepped(double age)
    {
        foreach (double edge in Peak)
        {
            if (age < edge + Onset)
            {
                return edge;
            }
        }

        return 0;
    }

    [Rate(From = nameof(I))] double Mixed(int g) => Infectious(g) + Group.Sum(h => Infectious(h));
    [Flow(To = nameof(I))] double Earlier(int g) => g > 0 ? History.Weighted(I[g - 1], _ => Peak[g - 1]) : 0;
    [Flow(To = nameof(J))] double Renewal => History.Weighted(J, Generation.Density);
    [Flow(To = nameof(J))] double Shifted => History.Weighted(J, age => Generation.Survival(age - Onset));
    [Flow(To = nameof(J))] double Window => History.Weighted(J, age => Math.Abs(age - 2) < Onset / 1000 ? 1 : 0);
    [Flow(To = nameof(J))] double Tabled => History.Weighted(J, age => age < Daily.Length ? Daily[(int)age] : 0);
    [Flow(To = nameof(J))] double Looped => History.Weighted(J, Stepped);
    [Output] public double Reported => History.Weighted(J, Math.Cos) + Infectious(0);

    [InitialAges(nameof(I))] double Seeded(int g, double age) => age < Peak[g] ? 1 : 0;
    [InitialAges(nameof(J)), InitialAges(nameof(Untimed))] static double Flat(double age) => Math.Exp(-age);
}

[Model]
[DiffersFromPlainCSharp]
internal sealed partial class Delays
{
    [Time] public double T { get; init; }
    [Axis] public Axis Group { get; init; } = ["a", "b"];

    [Compartment(nameof(Group))] public double[] E { get; init; } = [1, 2];
    [Compartment(nameof(Group))] public double[] I { get; init; } = [3, 4];
    [Compartment] public double S { get; init; } = 5;

    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(2);
    [Parameter] public double Before { get; init; } = 0.5;

    double Seen(int g) => History.Delayed(I[g] * S, Lag, Before);

    [Flow(To = nameof(S))] double Echo => 1 + History.Delayed(Flow.Of(nameof(Echo)), Lag);
#pragma warning disable EPI4009 // Only the number per time is compared.
    [Flow(To = nameof(S))] double Follows => Flow.Of(nameof(Onset)) + 2 * Flow.Of(nameof(Death), 1);
#pragma warning restore EPI4009
    [Flow(To = nameof(E))] double Infection(int g) => Seen(g) + Group.Sum(h => Seen(h)) + Flow.Of(nameof(Death), g);
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Lag;
    [Rate(From = nameof(I))] double Death => 0.1;

    [Output] public double Twice => History.Delayed(History.Delayed(S * T, Lag), Sojourn.Gamma(mean: Before, shape: 2));
    [Output] public double Onsets(int g) => Flow.Of(nameof(Onset), g);
}
