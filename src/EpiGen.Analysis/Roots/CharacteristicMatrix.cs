using System.Numerics;

namespace EpiGen.Roots;

/// <summary>A factor that depends on λ: K̂(m + λ), or the kernel's <see cref="Kernel.Drop"/>.</summary>
internal readonly record struct KernelResponse(Kernel Kernel, double Discount, bool IsDrop)
{
    public Complex At(Complex lambda) => IsDrop ? Kernel.Drop(Discount, lambda) : Kernel.At(Discount + lambda);

    public double Bound(double real, double frequency)
    {
        double bound = Kernel.Bound(Discount + real, frequency);
        return IsDrop ? (Math.Abs(Kernel.At(Discount)) + bound) / double.Hypot(Math.Max(real, 0), frequency) : bound;
    }
}

/// <summary>A coefficient of one unknown, times a response if it has one (−1 if not).</summary>
internal readonly record struct Term(int Column, double Coefficient, int Response = -1);

/// <summary>One linear equation: the row's unknown, or its rate of change, equals the sum of the terms.</summary>
/// <param name="IsRate">Whether it gives the rate of change.</param>
/// <param name="Terms">The right-hand side.</param>
/// <param name="Law">
/// A conserved total whose change is 0. It takes the equation's place, which removes one root at 0.
/// </param>
internal sealed record LinearEquation(bool IsRate, Term[] Terms, Term[]? Law = null)
{
    public Term[] AllTerms => Law is null ? Terms : [.. Terms, .. Law];
}

/// <summary>The matrix Δ(λ) of linear equations with memory: exp(λt) solves them where it is singular.</summary>
internal sealed class CharacteristicMatrix
{
    // The diagonal is shrunk by this, so that a bound which is only just met excludes nothing.
    const double Safety = 0.98;

    // Kernels in a row ripple with the sum of their ages. So many of the oldest are allowed for.
    const int RipplingKernels = 3;

    readonly KernelResponse[] responses;
    readonly int[] used;
    readonly Complex[] factors;
    Lu<Complex>? complex;
    Lu<double>? real;

    public CharacteristicMatrix(LinearEquation[] equations, KernelResponse[] responses)
    {
        (Equations, this.responses, factors) = (equations, responses, new Complex[responses.Length + 1]);
        bool[] isUsed = new bool[factors.Length];
        foreach (LinearEquation equation in equations)
        {
            foreach (Term term in equation.AllTerms)
            {
                isUsed[term.Response + 1] = true;
                IsFinite &= double.IsFinite(term.Coefficient);
            }
        }

        used = isUsed[1..].Members();
        factors[0] = 1;
        Limit = used.Select(index => responses[index].Kernel.Limit - responses[index].Discount)
            .Append(double.NegativeInfinity).Max();
        RippleAge = used.Select(index => responses[index].Kernel.LastSharpAge).Distinct().OrderDescending()
            .Take(RipplingKernels).Sum();
        Pace = HasMemory ? 1 / used.Max(index => responses[index].Kernel.Scale)
            : equations.Select((_, row) => Math.Abs(Own(row))).Where(double.IsNormal).DefaultIfEmpty(1).Max();
    }

    public LinearEquation[] Equations { get; }

    public int Size => Equations.Length;

    public bool HasMemory => used.Length > 0;

    /// <summary>Δ is known where Re λ is at least this.</summary>
    public double Limit { get; }

    /// <summary>Δ ripples along the imaginary axis with a period of about 2π over this, or never if it is 0.</summary>
    public double RippleAge { get; }

    /// <summary>A typical size of λ.</summary>
    public double Pace { get; }

    public bool IsFinite { get; } = true;

    /// <summary>Whether each unknown only helps the others to grow. The rightmost root is then real.</summary>
    public bool IsCooperative => Equations.Index().All(row => row.Item.Law is null && row.Item.Terms.All(term =>
        term.Coefficient >= 0 || (row.Item.IsRate && term.Column == row.Index && term.Response < 0)));

    /// <summary>The equations of some unknowns, with the others held at 0.</summary>
    public CharacteristicMatrix Restrict(int[] members)
    {
        int[] places = members.Places(Size);
        return new([.. members.Select(row => KeepAll(Equations[row]))], responses);

        LinearEquation KeepAll(LinearEquation all) =>
            new(all.IsRate, Keep(all.Terms), all.Law is null ? null : Keep(all.Law));

        Term[] Keep(Term[] terms)
        {
            List<Term> kept = new(terms.Length);
            foreach (Term term in terms)
            {
                if (places[term.Column] >= 0)
                {
                    kept.Add(term with { Column = places[term.Column] });
                }
            }

            return [.. kept];
        }
    }

    /// <summary>From each unknown to those that its equation reads.</summary>
    public DirectedGraph Reads() => DirectedGraph.Of(Size, row => Equations[row].AllTerms.Select(term => term.Column));

    /// <summary>The parts that feed back on themselves. Their roots together are those of the whole.</summary>
    public IEnumerable<CharacteristicMatrix> Blocks() => Reads().Blocks()
        .Where(block => block is not [int only] || Equations[only] is { IsRate: true, Law: null }
            || (Equations[only].Law ?? Equations[only].Terms).Any(term => term.Column == only && term.Response >= 0))
        .Select(Restrict);

    /// <summary>ln det Δ(λ), with an angle in ±π. The real part is −∞ at a root, NaN where Δ has no value.</summary>
    public Complex LogDeterminant(Complex lambda) =>
        Fill(complex ??= new(Size), lambda).Factor() ? complex.LogDeterminant()
        : Array.TrueForAll(factors, Complex.IsFinite) ? double.NegativeInfinity
        : double.NaN;

    /// <summary>Δ(λ) for a real λ, in a matrix that the next call reuses.</summary>
    public Lu<double> At(double lambda) => Fill(real ??= new(Size), lambda);

    /// <summary>The same as sparse rows, each ending on its own unknown. Null if an entry is not finite.</summary>
    public Slope[][]? RowsAt(double lambda)
    {
        Respond(lambda);
        var rows = new Slope[Size][];
        bool isFinite = true;
        for (int row = 0; row < Size; row++)
        {
            Term[] terms = Equations[row].Law ?? Equations[row].Terms;
            Slope[] entries = rows[row] = new Slope[terms.Length + 1];
            entries[^1] = new(row, Equations[row].Law is not null ? 0 : Equations[row].IsRate ? lambda : 1);
            for (int index = 0; index < terms.Length; index++)
            {
                (int column, double coefficient, int response) = terms[index];
                entries[index] = new(column, -coefficient * factors[response + 1].Real);
                isFinite &= double.IsFinite(entries[index].Value);
            }
        }

        return isFinite ? rows : null;
    }

    public Lu<T> Fill<T>(Lu<T> matrix, T lambda)
        where T : unmanaged, INumberBase<T>
    {
        Respond(Complex.CreateTruncating(lambda));
        matrix.Clear();
        for (int row = 0; row < Size; row++)
        {
            LinearEquation equation = Equations[row];
            matrix[row, row] = equation.Law is not null ? T.Zero : equation.IsRate ? lambda : T.One;
            foreach (Term term in equation.Law ?? equation.Terms)
            {
                Complex value = term.Coefficient * factors[term.Response + 1];
                matrix[row, term.Column] -= typeof(T) == typeof(double)
                    ? T.CreateTruncating(value.Real)
                    : T.CreateTruncating(value);
            }
        }

        return matrix;
    }

    /// <summary>
    /// True only if no root has Re λ ≥ <paramref name="least"/> and |Im λ| ≥ <paramref name="frequency"/>: there, even
    /// with every term at its largest, a disturbance comes back weaker.
    /// </summary>
    public bool Excludes(double least, double frequency)
    {
        double[] bounds = new double[factors.Length];
        bounds[0] = 1;
        Array.ForEach(used, index => bounds[index + 1] = responses[index].Bound(least, frequency));
        Lu<double> matrix = real ??= new(Size);
        matrix.Clear();
        for (int row = 0; row < Size; row++)
        {
            bool isRate = Equations[row].IsRate;
            matrix[row, row] = Safety * (isRate ? double.Hypot(Math.Max(least - Own(row), 0), frequency) : 1);
            foreach (Term term in Equations[row].Terms)
            {
                matrix[row, term.Column] -= isRate && term.Column == row && term.Response < 0 ? 0
                    : Math.Abs(term.Coefficient) * bounds[term.Response + 1];
            }
        }

        return IsDamped(matrix);
    }

    /// <summary>Whether a matrix with nothing positive off its diagonal has an inverse with nothing negative.</summary>
    public static bool IsDamped(Lu<double> matrix)
    {
        double[] solution = [.. Enumerable.Repeat(1.0, matrix.Size)];
        if (!matrix.Factor())
        {
            return false;
        }

        matrix.Solve(solution);
        return Array.TrueForAll(solution, value => value > 0);
    }

    /// <summary>Without memory: the Jacobian of the unknowns that have rates, once the others are eliminated.</summary>
    public double[,] Jacobian()
    {
        bool[] isFree = IndexSet.Where(Size, row => Equations[row] is { IsRate: true, Law: null });
        int[] free = isFree.Members(), bound = Array.ConvertAll(isFree, flag => !flag).Members();
        double[] whole = [.. At(0).Matrix];
        double[,] jacobian = new double[free.Length, free.Length];
        Lu<double> constraints = Restrict(bound).At(0);
        if (!constraints.Factor())
        {
            throw new ComputationException("The linearised equations do not determine all their unknowns.");
        }

        for (int column = 0; column < free.Length; column++)
        {
            double[] follows = [.. bound.Select(row => whole[row * Size + free[column]])];
            constraints.Solve(follows);
            for (int row = 0; row < free.Length; row++)
            {
                jacobian[row, column] = -whole[free[row] * Size + free[column]];
                for (int other = 0; other < bound.Length; other++)
                {
                    jacobian[row, column] += whole[free[row] * Size + bound[other]] * follows[other];
                }
            }
        }

        return jacobian;
    }

    void Respond(Complex lambda)
    {
        foreach (int index in used)
        {
            factors[index + 1] = responses[index].At(lambda);
        }
    }

    double Own(int row) =>
        Equations[row].Terms.Sum(term => term.Column == row && term.Response < 0 ? term.Coefficient : 0);
}
