namespace EpiGen.Numerics;

/// <summary>
/// LU factors of a sparse matrix of 8 × 8 blocks, built a row at a time. It pivots inside the diagonal blocks only,
/// which suits matrices of the form I − hAJ.
/// </summary>
internal sealed class SparseBlockLu
{
    /// <summary>100 MB of factors.</summary>
    const int MostBlocks = 200_000;

    readonly PriorityQueue<int, int> pending = new();
    Block[] blocks = [];
    int[] columns = [];
    int[] rowStarts = [];
    int[] diagonals = [];
    Block[] row = [];
    bool[] inRow = [];
    int rowCount;

    public void Reset(int size)
    {
        Buffers.Cleared(ref rowStarts, size + 1);
        Buffers.Grow(ref diagonals, size);
        Buffers.Grow(ref row, size);
        Buffers.Cleared(ref inRow, size);
        pending.Clear();
        rowCount = 0;
    }

    /// <summary>The block in a column of the row being built; it starts as zero.</summary>
    public ref Block Entry(int column)
    {
        if (!inRow[column])
        {
            (inRow[column], row[column]) = (true, default);
            pending.Enqueue(column, column);
        }

        return ref row[column];
    }

    /// <summary>Eliminates the row being built against those before it. False if it is singular or too full.</summary>
    public bool FinishRow()
    {
        int next = rowStarts[rowCount];
        while (pending.TryDequeue(out int column, out _))
        {
            if (next == MostBlocks || (column == rowCount && !row[column].Invert()))
            {
                return false;
            }

            Buffers.Grow(ref blocks, next + 1);
            Buffers.Grow(ref columns, next + 1);
            (blocks[next], columns[next], inRow[column]) = (row[column], column, false);
            if (column == rowCount)
            {
                diagonals[rowCount] = next;
            }
            else if (column < rowCount)
            {
                blocks[next] = blocks[next].Times(in blocks[diagonals[column]]);
                Eliminate(in blocks[next], column);
            }

            next++;
        }

        rowStarts[++rowCount] = next;
        return true;
    }

    /// <summary>Replaces the right-hand side by the solution.</summary>
    public void Solve(Span<Lanes> vector)
    {
        for (int index = 0; index < rowCount; index++)
        {
            vector[index] -= Product(rowStarts[index], diagonals[index], vector);
        }

        for (int index = rowCount - 1; index >= 0; index--)
        {
            vector[index] -= Product(diagonals[index] + 1, rowStarts[index + 1], vector);
            vector[index] = blocks[diagonals[index]].Times(in vector[index]);
        }
    }

    void Eliminate(in Block multiplier, int pivotRow)
    {
        for (int upper = diagonals[pivotRow] + 1; upper < rowStarts[pivotRow + 1]; upper++)
        {
            ref Block target = ref Entry(columns[upper]);
            for (int index = 0; index < Block.Size; index++)
            {
                target[index] -= multiplier.Times(in blocks[upper][index]);
            }
        }
    }

    Lanes Product(int from, int to, ReadOnlySpan<Lanes> vector)
    {
        Lanes sum = Lanes.Zero;
        for (int entry = from; entry < to; entry++)
        {
            sum += blocks[entry].Times(in vector[columns[entry]]);
        }

        return sum;
    }
}
