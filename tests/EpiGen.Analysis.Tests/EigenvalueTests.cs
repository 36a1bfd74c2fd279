using System.Numerics;
using EpiGen.Algebra;

namespace EpiGen.Analysis.Tests;

public class EigenvalueTests
{
    public static TheoryData<int> Sizes => [2, 3, 4, 7, 12, 17, 20, 23, 24, 31, 40];

    [Theory, MemberData(nameof(Sizes))]
    public void A_matrix_of_rank_one_has_its_trace_and_zeros(int size) => Assert.All(Enumerable.Range(0, 60), slope =>
    {
        double[,] matrix = Matrix(size, (row, _) => 1.5 * (1000 + slope * row) / (1000.0 * size));
        double trace = 1.5 * (1 + slope * (size - 1) / 2000.0);
        double[] moduli = [.. Eigenvalues.Of(matrix).Select(Complex.Abs).Order()];

        Near(trace, Eigenvalues.Radius(matrix), 1e-13);
        Near(trace, moduli[^1], 1e-13);
        Assert.InRange(moduli[^2], 0, 1e-13);
    });

    [Theory, MemberData(nameof(Sizes))]
    public void A_ring_has_the_roots_of_unity(int size) => Assert.All(
        Eigenvalues.Of(Matrix(size, (row, column) => row == (column + 1) % size ? 2 : 0)),
        value => Near(Complex.One, Complex.Pow(value / 2, size), 1e-12));

    [Theory, MemberData(nameof(Sizes))]
    public void Like_groups_have_one_repeated_eigenvalue(int size) => Near(
        [.. Enumerable.Repeat(-0.7, size - 1), 0.1 * size - 0.7],
        [.. Eigenvalues.Of(Matrix(size, (row, column) => row == column ? -0.6 : 0.1))
            .Select(value => value.Real).Order()],
        0, 1e-13);

    [Theory, MemberData(nameof(Sizes))]
    public void A_chain_has_the_radius_of_its_diagonal(int size)
    {
        Assert.Equal(0, Eigenvalues.Radius(Matrix(size, (row, column) => row > column ? 5 : 0)));
        Assert.Equal(0.9,
            Eigenvalues.Radius(Matrix(size, (row, column) => row > column ? 5 : row == column ? 0.9 : 0)));
        Assert.All(Eigenvalues.Of(new double[size, size]), value => Assert.Equal(0, value));
    }

    static double[,] Matrix(int size, Func<int, int, double> entry)
    {
        double[,] matrix = new double[size, size];
        for (int index = 0; index < matrix.Length; index++)
        {
            matrix[index / size, index % size] = entry(index / size, index % size);
        }

        return matrix;
    }
}
