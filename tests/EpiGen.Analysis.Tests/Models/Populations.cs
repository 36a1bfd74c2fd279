namespace EpiGen.Analysis.Tests.Models;

[Model]
public partial class Hutchinson
{
    [Compartment] public double N { get; init; } = 0.1;

    [Parameter(Min = 0)] public double Rate { get; init; } = 1;
    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(1);

    [Flow(To = nameof(N))] double Change => Rate * N * (1 - History.Delayed(N, Lag, 0.1));
}

/// <summary>Blood cells after Mackey and Glass (1977): the period doubles, then is lost, as the lag grows.</summary>
[Model]
public partial class MackeyGlass
{
    [Compartment] public double X { get; init; } = 0.5;

    [Parameter] public Sojourn Lag { get; init; } = Sojourn.Fixed(17);

    double Past => History.Delayed(X, Lag, 0.5);

    [Flow(To = nameof(X))] double Production => 0.2 * Past / (1 + Math.Pow(Past, 10));
    [Rate(From = nameof(X))] double Decay => 0.1;
}

/// <summary>SIS with treatment that saturates, and with distancing above a threshold.</summary>
[Model]
public partial class Rationed
{
    [Compartment] public double S => Population - I;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Population { get; init; } = 1000;
    [Parameter(Min = 0)] public double Beta { get; init; } = 2;
    [Parameter(Min = 0)] public double Treatment { get; init; } = 2;
    [Parameter(Min = 0)] public double Beds { get; init; } = 10;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I / Population;
    [Flow(From = nameof(I), To = nameof(S))] double Cure => I + Treatment * Math.Min(I, Beds);
}

/// <summary>SIS whose contacts change above a threshold, and whose excess cases wait in a queue.</summary>
[Model]
public partial class Switching
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;
    [Compartment] public double Queue { get; init; }

    [Parameter(Min = 0)] public double Below { get; init; } = 1.25;
    [Parameter(Min = 0)] public double Above { get; init; } = 4;

    [Flow(From = nameof(S), To = nameof(I))] double Infection => (I > 0.5 ? Above : Below) * S * I;
    [Rate(From = nameof(I), To = nameof(S))] double Cure => 1;
    [Flow(To = nameof(Queue))] double Overflow => Math.Max(0, I - 0.6);
    [Rate(From = nameof(Queue))] double Served => 0.5;
}

/// <summary>SIRS in any units, with a share of the cases fatal, and the force of infection written two ways.</summary>
[Model]
public partial class Scalable
{
    [Compartment] public double S => 0.99 * Population;
    [Compartment(Infected = true)] public double E => 0.01 * Population;
    [Compartment(Infected = true)] public double I { get; init; }
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Population { get; init; } = 1;
    [Parameter(Min = 0)] public double Day { get; init; } = 1;
    [Parameter(Min = 0)] public double Beta { get; init; } = 0.6;
    [Parameter(Min = 0, Max = 1)] public double InHelper { get; init; }
    [Parameter(Min = 0, Max = 1)] public double Fatality { get; init; } = 0.02;

    double N => S + E + I + R;
    double Force => Contacts(I) / N;

    double Contacts(double infectious) => Beta / Day * infectious;

    [Flow(To = nameof(S))] double Births => 2e-4 / Day * Population;

    [Rate(From = nameof(S)), Rate(From = nameof(E)), Rate(From = nameof(I)), Rate(From = nameof(R))]
    double Death => 1e-4 / Day * (1 + N / Population);

    [Flow(From = nameof(S), To = nameof(E))] double Infection => (1 - InHelper) * Beta / Day * S * I / (S + E + I + R);
    [Rate(From = nameof(S), To = nameof(E))] double HelpedInfection => InHelper * Force;
    [Flow(From = nameof(E), To = nameof(I))] Sojourn Onset => Sojourn.Uniform(2 * Day, 6 * Day);

    [Flow(From = nameof(I), Share = nameof(Fatality)), Flow(From = nameof(I), To = nameof(R))]
    Sojourn Outcome => Sojourn.Weibull(5 * Day, 2);

    [Flow(From = nameof(R), To = nameof(S))] Sojourn Waning => Sojourn.Gamma(150 * Day, 6);
}

/// <summary>SIRS in groups, with births that replace each group's deaths.</summary>
[Model]
public partial class Groups
{
    [Axis] public Axis Age { get; init; } = Axis.Of(3);

    [Compartment(nameof(Age))] public double[] S { get; init; } = [14_799_290, 16_526_302, 28_961_159];
    [Compartment(nameof(Age), Infected = true)] public double[] I { get; init; } = [0, 0, 0];
    [Compartment(nameof(Age))] public double[] R { get; init; } = [0, 0, 0];

    [Parameter(nameof(Age), nameof(Age), Min = 0)] public double[,] Beta { get; init; } = new double[3, 3];
    [Parameter(Min = 0)] public double Mu { get; init; }
    [Parameter] public Sojourn Period { get; init; } = Sojourn.Exponential(1);
    [Parameter] public Sojourn Immunity { get; init; } = Sojourn.Never;

    /// <summary>So many groups of unequal size, each of whose members has the same chance of meeting anyone.</summary>
    public static Groups Mixing(int count, double beta, double mu, Sojourn period, Sojourn immunity)
    {
        double[] sizes = [.. Enumerable.Range(0, count).Select(group => 2.0 * (group + 1) / count / (count + 1))];
        double[,] contacts = new double[count, count];
        for (int pair = 0; pair < contacts.Length; pair++)
        {
            contacts[pair / count, pair % count] = beta;
        }

        return new()
        {
            Age = Axis.Of(count),
            S = Array.ConvertAll(sizes, size => 0.99 * size),
            I = Array.ConvertAll(sizes, size => 0.01 * size),
            R = new double[count],
            Beta = contacts,
            Mu = mu,
            Period = period,
            Immunity = immunity,
        };
    }

    [Flow(To = nameof(S))] double Births(int i) => Mu * (S[i] + I[i] + R[i]);
    [Rate(From = nameof(S)), Rate(From = nameof(I)), Rate(From = nameof(R))] double Death => Mu;
    [Rate(From = nameof(S), To = nameof(I))] double Infection(int i) => Age.Sum(j => Beta[i, j] * I[j]);
    [Flow(From = nameof(I), To = nameof(R))] Sojourn Recovery => Period;
    [Flow(From = nameof(R), To = nameof(S))] Sojourn Waning => Immunity;
}

/// <summary>A fatal disease in a population that grows or shrinks exponentially.</summary>
[Model]
public partial class Malthus
{
    [Compartment] public double S { get; init; } = 100;
    [Compartment(Infected = true)] public double I { get; init; } = 1;

    [Parameter(Min = 0)] public double Birth { get; init; } = 0.3;

    [Flow(To = nameof(S))] double Births => Birth * (S + I);
    [Rate(From = nameof(S))] double Death => 0.1;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.01 * S * I;
    [Rate(From = nameof(I))] double DiseaseDeath => 1;
}

/// <summary>SIR with treatment at full capacity whenever anyone is ill (Wang and Ruan 2004).</summary>
[Model]
public partial class FullCapacity
{
    [Compartment] public double S { get; init; } = 90;
    [Compartment(Infected = true)] public double I { get; init; } = 10;

    [Parameter(Min = 0)] public double Capacity { get; init; } = 1;

    [Flow(To = nameof(S))] double Births => 10;
    [Rate(From = nameof(S))] double Death => 0.1;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => 0.04 * S * I;
    [Flow(From = nameof(I))] double Removal => I + (I > 0 ? Capacity : 0);
}

/// <summary>A logistic host whose infected give birth to infected, and so can replace the healthy altogether.</summary>
[Model]
public partial class Inherited
{
    [Compartment] public double S { get; init; } = 0.9;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;

    [Parameter(Min = 0)] public double Birth { get; init; } = 2;
    [Parameter(Min = 0)] public double Beta { get; init; } = 3;

    [Flow(To = nameof(S))] double Births => Birth * S;
    [Flow(To = nameof(I))] double InfectedBirths => 1.5 * I;
    [Rate(From = nameof(S)), Rate(From = nameof(I))] double Death => 1 + S + I;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
}

/// <summary>SIRS in which immunity never ends, but fades towards a level with the time since recovery.</summary>
[Model]
public partial class FadingImmunity
{
    [Compartment] public double S { get; init; } = 0.99;
    [Compartment(Infected = true)] public double I { get; init; } = 0.01;
    [Compartment] public double R { get; init; }

    [Parameter(Min = 0)] public double Beta { get; init; } = 2;
    [Parameter(Min = 0)] public double Mu { get; init; } = 0.02;

    [Flow(To = nameof(S))] double Births => Mu;
    [Rate(From = nameof(S)), Rate(From = nameof(I)), Rate(From = nameof(R))] double Death => Mu;
    [Flow(From = nameof(S), To = nameof(I))] double Infection => Beta * S * I;
#pragma warning disable EPI4008 // The analysis must follow this form as it is written.
    [Flow(From = nameof(R), To = nameof(I))]
    double Reinfection =>
        Beta * I * History.Weighted(R, age => 0.4 * (1 - Math.Exp(-age / 5)));
#pragma warning restore EPI4008
    [Rate(From = nameof(I), To = nameof(R))] double Recovery => 1;
}

/// <summary>A stirred reactor, whose Hopf points lie beside its folds.</summary>
[Model]
public partial class Tank
{
    [Compartment] public double X { get; init; } = 0.4;
    [Compartment] public double Y { get; init; } = 0.4;

    [Parameter] public double Da { get; init; } = 0.15;
    [Parameter] public double B { get; init; } = 7.06;
    [Parameter] public double Cool { get; init; } = 0.74;

    [Flow(To = nameof(X))] double React => Da * (1 - X) * Math.Exp(Y);
    [Flow(To = nameof(Y))] double Heat => B * React;
    [Rate(From = nameof(X))] double Wash => 1;
    [Rate(From = nameof(Y))] double Loss => 1 + Cool;
}
