using static EpiGen.Kernels.TableTuning;

namespace EpiGen.Kernels;

/// <summary>A share of the entrants that leaves by one exit at one exact age.</summary>
internal readonly record struct KernelAtom(double Age, double Mass, int Kernel);

/// <summary>
/// The functions of age that one history is convolved with. Kernel 0 is the survival P, the product of the racing
/// sojourns' survivals. Then comes each exit: its density times the others' survival. Then each age weight times P.
/// </summary>
internal sealed class KernelSet
{
    readonly List<double> hints = [];

    public List<Sojourn> Sojourns { get; } = [];

    public List<AgeProfile> Weights { get; } = [];

    /// <summary>By increasing age.</summary>
    public List<KernelAtom> Atoms { get; } = [];

    /// <summary>The ages at which a kernel is not smooth, increasing.</summary>
    public List<double> Edges { get; } = [];

    public int FirstWeighted => 1 + Sojourns.Count;

    public int Count => FirstWeighted + Weights.Count;

    /// <summary>All kernels are 0 past this age.</summary>
    public double End { get; private set; }

    /// <summary>The shortest typical wait.</summary>
    public double Scale { get; private set; }

    public bool Matches(List<Sojourn> sojourns, List<AgeProfile> weights) =>
        Sojourns.Span().SequenceEqual(sojourns.Span()) && Weights.Span().SequenceEqual(weights.Span());

    /// <summary>False if two sojourns end at one exact age, so that neither can be said to win.</summary>
    public bool TryDefine(List<Sojourn> sojourns, List<AgeProfile> weights, EdgeFinder finder)
    {
        Sojourns.Clear();
        Sojourns.AddRange(sojourns);
        Weights.Clear();
        Weights.AddRange(weights);
        Edges.Clear();
        (End, Scale) = (double.PositiveInfinity, double.PositiveInfinity);
        foreach (Sojourn sojourn in sojourns)
        {
            sojourn.AddEdges(Edges);
            (End, Scale) = (Math.Min(End, sojourn.End), Math.Min(Scale, sojourn.Scale));
        }

        Scale = double.IsPositive(Scale) && double.IsNormal(Scale) ? Scale : 1;
        foreach (AgeProfile weight in weights)
        {
            AddEdgesOf(weight, Reach(Edgeless), finder, Edges);
        }

        Edges.KeepDistinctBetween(0, Math.BitIncrement(End));
        return TryFindAtoms();
    }

    /// <summary>Reads the weights from another system, in which they are the same.</summary>
    public void Use(ModelSystem system)
    {
        foreach (ref AgeProfile weight in Weights.Span())
        {
            weight = weight with { System = system };
        }
    }

    public void AddEdgesOf(AgeProfile profile, double end, EdgeFinder finder, List<double> edges)
    {
        hints.Clear();
        profile.AddEdges(hints);
        hints.KeepDistinctBetween(0, End);
        finder.Find(profile, end, Math.Min(Scale, Reach(0.5)), hints);
        edges.AddRange(hints);
    }

    public double Survival(double age)
    {
        double survival = 1;
        foreach (ref readonly Sojourn sojourn in Sojourns.Span())
        {
            survival *= sojourn.Survival(age);
        }

        return survival;
    }

    /// <summary>An age past which the survival is below a level, or else the longest that is followed.</summary>
    public double Reach(double survival)
    {
        double reach = Math.Min(End, LongestReach * Scale);
        foreach (ref readonly Sojourn sojourn in Sojourns.Span())
        {
            reach = Math.Min(reach, sojourn.Reach(survival));
        }

        return reach;
    }

    /// <summary>The survival just before an age: with those who leave at exactly that age.</summary>
    public static double SurvivalBefore(in Sojourn sojourn, double age)
    {
        double survival = sojourn.Survival(age);
        for (int index = 0; index < sojourn.AtomCount; index++)
        {
            survival += sojourn.AtomAt(index).Age == age ? sojourn.AtomAt(index).Mass : 0;
        }

        return survival;
    }

    bool TryFindAtoms()
    {
        Atoms.Clear();
        for (int exit = 0; exit < Sojourns.Count; exit++)
        {
            for (int index = 0; index < Sojourns[exit].AtomCount; index++)
            {
                (double age, double mass) = Sojourns[exit].AtomAt(index);
                for (int other = 0; other < Sojourns.Count; other++)
                {
                    mass *= other == exit ? 1 : SurvivalBefore(Sojourns[other], age);
                }

                if (mass > 0)
                {
                    Atoms.Add(new(age, mass, 1 + exit));
                }
            }
        }

        Atoms.Sort(static (left, right) => left.Age.CompareTo(right.Age));
        for (int index = 1; index < Atoms.Count; index++)
        {
            if (Atoms[index].Age - Atoms[index - 1].Age <= SameAge * Atoms[index].Age)
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>One of the model's functions of age: a weight, or a shape of initial ages.</summary>
internal readonly record struct AgeProfile(ModelSystem System, AgeFunction Function, string Name) : IRealFunction
{
    /// <summary>NaN where the model's code throws, which matters only if a run gets to that age.</summary>
    public double At(double x)
    {
        try
        {
            return System.AtAge(Function, x);
        }
        catch (Exception failure) when (failure is not (ModelException or OutOfMemoryException))
        {
            return double.NaN;
        }
    }

    public void AddEdges(List<double> ages)
    {
        try
        {
            System.AddEdges(Function, ages);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // A table by age has ended, and its edges up to there are listed.
        }
    }

    public ModelException Refusal(double age, string rule)
    {
        try
        {
            double value = System.AtAge(Function, age);
            return new(Text.Of($"The function of age in {Name} is {value:G6} at age {age:G6}, but {rule}."));
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            return new(Text.Of($"At age {age:G6}, the function of age in {Name} threw: {failure.Message}"), failure);
        }
    }
}
