namespace EpiGen.Invasion;

/// <summary>
/// The share s of the susceptibles at which a disease just invades. Immunity does nothing to the part K₀ of the
/// next-generation matrix that takes no susceptibles, such as shedding and infected births, so ρ(s (K − K₀) + K₀) = 1.
/// </summary>
internal static class HerdImmunity
{
    /// <summary>Above threshold, s = 1 / ρ((I − K₀)⁻¹ (K − K₀)). Null if it invades without susceptibles.</summary>
    public static double? CriticalShare(SteadyModel model, double[] diseaseFree, double[,] matrix, double r0)
    {
        // Where all come from outside, the susceptibles are implied, as in Beta * (N - I) * I.
        if (NextGeneration.NewInfections(model).DistinctBy(arrow => arrow.From < 0).Count() < 2)
        {
            return 1 / r0;
        }

        var outside = NextGeneration.Of(Linearisation.At(model, diseaseFree), arrow => arrow.From < 0);
        if (outside.Matrix(out _) is not { } unaffected || !(Eigenvalues.Radius(unaffected) < 1))
        {
            return null;
        }

        int count = outside.Entries.Length;
        Lu<double> chains = new(count);
        for (int entry = 0; entry < matrix.Length; entry++)
        {
            (int row, int column) = Math.DivRem(entry, count);
            chains[row, column] = (row == column ? 1 : 0) - unaffected[row, column];
        }

        if (!chains.Factor())
        {
            return null;
        }

        double[][] affected = [.. Enumerable.Range(0, count).Select(column =>
            Enumerable.Range(0, count).Select(row => matrix[row, column] - unaffected[row, column]).ToArray())];
        Array.ForEach(affected, cases => chains.Solve(cases));
        return 1 / Eigenvalues.Radius(Eigenvalues.Square(count, (row, column) => affected[column][row]));
    }
}
