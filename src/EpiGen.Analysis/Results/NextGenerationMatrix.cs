namespace EpiGen;

/// <summary>The new infections that one new infection causes in all, at the disease-free state.</summary>
public sealed class NextGenerationMatrix
{
    readonly double[,] values;

    internal NextGenerationMatrix(IReadOnlyList<string> names, double[,] values) =>
        (Names, this.values) = (names, values);

    /// <summary>The compartments that new infections enter, such as <c>E[young]</c>: the rows and columns.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The new infections in the row's compartment from one in the column's.</summary>
    public double this[int row, int column] => values[row, column];
}
