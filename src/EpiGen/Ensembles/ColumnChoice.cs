using EpiGen.Contract;

namespace EpiGen.Ensembles;

/// <summary>
/// Which columns runs in lanes write. Most callers read few, and writing all would cost more than the solving, so a
/// batch writes those that have been read so far. A column's values never depend on the choice.
/// </summary>
/// <param name="isAll">Whether to choose every column, whatever is read.</param>
internal sealed class ColumnChoice(bool isAll = false)
{
    ModelShape? shape;
    bool[] wasRead = [], isChosen = [];
    bool isAnyRead;

    public bool HasOutputs => isChosen.AsSpan(Outputs).Contains(true);

    Range Outputs => shape!.FirstOutputColumn..shape.FirstFlowColumn;

    /// <summary>Chooses for runs of a shape. What was read from runs with other axes is forgotten.</summary>
    public void Choose(ModelShape next)
    {
        if (!Fits(next))
        {
            (wasRead, isChosen, isAnyRead) = (new bool[next.ColumnCount], new bool[next.ColumnCount], false);
        }

        shape = next;
        wasRead.CopyTo(isChosen, 0);

        // An output that can fail is always computed, so that a failed run is known before it is reported.
        bool withOutputs = isAll || next.HasSingularOutput || HasOutputs;
        if (withOutputs || !isAnyRead)
        {
            Widen(withOutputs, withFlows: isAll);
        }
    }

    public bool Fits(ModelShape other) => shape is not null && shape.FirstDifferentAxis(other) < 0;

    /// <summary>Notes that a column is read. If it was not chosen, the choice is widened and the result is false.</summary>
    public bool Read(int column)
    {
        isAnyRead = wasRead[column] = true;
        if (isChosen[column])
        {
            return true;
        }

        Widen(withOutputs: column >= shape!.FirstOutputColumn && column < shape.FirstFlowColumn, withFlows: true);
        return false;
    }

    /// <summary>Lists the chosen columns of a range, counted from its first.</summary>
    public void List(int first, int end, List<int> chosen)
    {
        chosen.Clear();
        for (int column = first; column < end; column++)
        {
            chosen.AddRange(isChosen[column] ? [column - first] : (ReadOnlySpan<int>)[]);
        }
    }

    // Outputs are computed together, from all compartments.
    void Widen(bool withOutputs, bool withFlows)
    {
        isChosen.AsSpan(0, withOutputs ? shape!.FirstFlowColumn : shape!.FirstOutputColumn).Fill(true);
        isChosen.AsSpan(withFlows ? shape.FirstFlowColumn : shape.ColumnCount).Fill(true);
    }
}
