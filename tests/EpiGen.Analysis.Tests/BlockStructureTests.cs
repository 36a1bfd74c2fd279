using EpiGen.Algebra;

namespace EpiGen.Analysis.Tests;

public class BlockStructureTests
{
    [Fact]
    public void Block_triangular_factors_agree_with_dense_ones() => Assert.All(Enumerable.Range(0, 300), seed =>
    {
        Random random = new(seed);
        int size = 1 + seed % 30, most = 2 + seed % 3;
        double Next() => 2 * random.NextDouble() - 1;
        Slope[][] rows = [.. Enumerable.Range(0, size).Select(_ =>
            Enumerable.Range(0, random.Next(most)).Select(_ => new Slope(random.Next(size), Next())).ToArray())];
        double[] diagonal = [.. rows.Select(_ => Math.CopySign(1, Next()) + Next() / 2)];
        Lu<double> dense = new(size);
        for (int row = 0; row < size; row++)
        {
            dense[row, row] = diagonal[row];
            Array.ForEach(rows[row], entry => dense[row, entry.By] += entry.Value);
        }

        SparseLu sparse = new(rows);
        double[] expected = [.. rows.Select(_ => Next())], actual = [.. expected];
        Assert.True(dense.Factor() && sparse.Factor(diagonal));
        dense.Solve(expected);
        sparse.Solve(actual);

        Near(expected, actual, 1e-9, 1e-12);
        Assert.Equal(dense.LogDeterminant().Imaginary != 0, sparse.IsNegative);
    });

    [Fact]
    public void A_singular_block_is_refused()
    {
        Assert.False(new SparseLu([[new(0, 1)], [new(0, 1)]]).Factor());
        Assert.False(new SparseLu([[new(0, 1), new(1, 2)], [new(0, 2), new(1, 4)]]).Factor());
    }

    // The matrix is a product of the ages' and the regions', and a quarter end up without the vaccine.
    [Fact]
    public void Ages_in_regions_with_doses_have_their_closed_forms()
    {
        const double R0 = 1e-4 * 1000 * (0.25 + 0.75 * 0.2) * 6.5 * 5;
        var analysis = new Country().Analyze(Cancel);
        double rate = Assert.NotNull(analysis.GrowthRate);

        Near(R0, analysis.R0, 1e-12);
        Near(4 + 5 * (1 + 1 / 3.0) / 2, analysis.GenerationTime);
        Near(1, R0 * Math.Pow(1 + 2 * rate, -2) * (1 - Math.Pow(1 + 5 * rate / 3, -3)) / (5 * rate), 1e-11);
        Near(750, analysis.DiseaseFree!.Sizes["S[9,5]"], 1e-12);
        Near(1, analysis.Elasticities["Q"], 1e-6);
        Near(0.375, analysis.Elasticities["Leak"], 1e-6);
        Near(-0.375, analysis.Elasticities["Doses"], 1e-6);
        Assert.DoesNotContain("Regions", analysis.Elasticities.Keys);
    }
}
