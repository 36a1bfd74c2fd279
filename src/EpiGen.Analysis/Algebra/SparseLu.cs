namespace EpiGen.Algebra;

/// <summary>A derivative by one slot or stock, or an entry in one column of a sparse row.</summary>
internal readonly record struct Slope(int By, double Value);

/// <summary>
/// A sparse real matrix in block triangular form. Only the blocks of unknowns that feed back on each other are
/// factored, so stages in a row and groups side by side cost no more than their entries.
/// </summary>
internal sealed class SparseLu
{
    readonly Slope[][] rows;
    readonly int[] blockOf, places;
    readonly double[] pivots;

    // Each reads only those before it. A block of one unknown needs just its pivot.
    readonly (int[] Members, Lu<double>? Factors)[] blocks;

    /// <summary>Entries in the same place add up.</summary>
    public SparseLu(Slope[][] rows)
    {
        (this.rows, places, pivots) = (rows, new int[rows.Length], new double[rows.Length]);
        blockOf = DirectedGraph.Of(rows.Length, row => rows[row].Select(entry => entry.By)).Components();
        blocks = [.. Enumerable.Range(0, rows.Length).GroupBy(row => blockOf[row]).OrderBy(block => block.Key)
            .Select(block => (block.ToArray(), block.Count() > 1 ? new Lu<double>(block.Count()) : null))];
        Array.ForEach(blocks, block => block.Members.Index().ForEach(member => places[member.Item] = member.Index));
    }

    /// <summary>Whether the determinant is below 0, after <see cref="Factor"/>.</summary>
    public bool IsNegative { get; private set; }

    /// <summary>Factors the matrix plus a diagonal, if there is one. False if that is singular or not finite.</summary>
    public bool Factor(double[]? diagonal = null)
    {
        IsNegative = false;
        foreach ((int[] members, Lu<double>? factors) in blocks)
        {
            Span<double> matrix = factors is null ? pivots.AsSpan(members[0], 1) : factors.Matrix;
            matrix.Clear();
            foreach (int row in members)
            {
                Span<double> own = matrix[(places[row] * members.Length)..];
                own[places[row]] = diagonal?[row] ?? 0;
                foreach ((int column, double value) in rows[row])
                {
                    if (blockOf[column] == blockOf[row])
                    {
                        own[places[column]] += value;
                    }
                }
            }

            if (!(factors?.Factor() ?? (matrix[0] != 0 && double.IsFinite(matrix[0]))))
            {
                return false;
            }

            IsNegative ^= factors is null ? matrix[0] < 0 : factors.LogDeterminant().Imaginary != 0;
        }

        return true;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(double[] values)
    {
        double[] part = new double[values.Length];
        foreach ((int[] members, Lu<double>? factors) in blocks)
        {
            foreach (int row in members)
            {
                double rest = values[row];
                foreach ((int column, double value) in rows[row])
                {
                    rest -= blockOf[column] == blockOf[row] ? 0 : value * values[column];
                }

                part[places[row]] = factors is null ? rest / pivots[row] : rest;
            }

            factors?.Solve(part.AsSpan(0, members.Length));
            foreach (int row in members)
            {
                values[row] = part[places[row]];
            }
        }
    }
}
