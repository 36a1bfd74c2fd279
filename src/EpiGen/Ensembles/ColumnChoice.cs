namespace EpiGen.Ensembles;

/// <summary>
/// Which columns runs in lanes write. Most callers read few, and writing all would cost more than the solving, so a
/// batch writes those that have been read so far. A column's values never depend on the choice.
/// </summary>
/// <param name="isAll">Whether to choose every column, whatever is read.</param>
internal sealed class ColumnChoice(bool isAll = false)
{
    ModelShape? shape;
    bool[] wasRead = [], isChosen = [], isWritten = [];
    bool isAnyRead;

    /// <summary>Whether the outputs are chosen and not yet written.</summary>
    public bool LacksOutputs => isChosen.AsSpan(Outputs).Contains(true) && !isWritten.AsSpan(Outputs).Contains(true);

    Range Outputs => shape!.FirstOutputColumn..shape.FirstFlowColumn;

    /// <summary>Chooses for runs of a shape. What was read from runs with other axes is forgotten.</summary>
    public void Choose(ModelShape next)
    {
        if (!Fits(next))
        {
            int count = next.ColumnCount;
            (wasRead, isChosen, isWritten, isAnyRead) = (new bool[count], new bool[count], new bool[count], false);
        }

        shape = next;
        wasRead.CopyTo(isChosen, 0);
        Array.Clear(isWritten);

        // An output that can fail is always computed, so that a failed run is known before it is reported.
        bool withOutputs = isAll || next.HasSingularOutput || LacksOutputs;
        if (withOutputs || !isAnyRead)
        {
            Widen(withOutputs, withFlows: isAll);
        }
    }

    public bool Fits(ModelShape other) => shape is not null && shape.FirstDifferentAxis(other) < 0;

    /// <summary>Whether a column has been read before, and so is written. Any thread may ask.</summary>
    public bool WasRead(int column) => Volatile.Read(ref wasRead[column]);

    /// <summary>Notes that a column, which is now written, is read.</summary>
    public void NoteRead(int column) => Volatile.Write(ref wasRead[column], isAnyRead = true);

    /// <summary>Chooses a column, and others that may be wanted with it. False if it was chosen already.</summary>
    public bool TryAdd(int column)
    {
        if (isChosen[column])
        {
            return false;
        }

        isChosen.CopyTo(isWritten, 0);
        Widen(withOutputs: shape!.IsOutput(column), withFlows: true);
        return true;
    }

    /// <summary>Lists the columns of a range that are still to be written, counted from its first.</summary>
    public void List(int first, int end, List<int> chosen)
    {
        chosen.Clear();
        for (int column = first; column < end; column++)
        {
            if (isChosen[column] && !isWritten[column])
            {
                chosen.Add(column - first);
            }
        }
    }

    // Outputs are computed together, from all compartments.
    void Widen(bool withOutputs, bool withFlows)
    {
        isChosen.AsSpan(0, withOutputs ? shape!.FirstFlowColumn : shape!.FirstOutputColumn).Fill(true);
        isChosen.AsSpan(withFlows ? shape.FirstFlowColumn : shape.ColumnCount).Fill(true);
    }
}
