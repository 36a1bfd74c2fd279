namespace EpiGen.Runs;

/// <summary>
/// A run's past is recorded against its axes, sojourns and age weights, so those cannot change within it.
/// </summary>
internal static class ChangeCheck
{
    public static void Require(RunState state, Dynamics changed)
    {
        ModelLayout old = state.Layout, next = changed.Layout;
        if (old.Shape.FirstDifferentAxis(next.Shape) is >= 0 and int axis)
        {
            throw Refusal($"axis {old.Info.Members[axis].Name}");
        }

        if (!old.HasStructureOf(next))
        {
            throw Refusal("set of flows");
        }

        for (int index = 0; index < old.Exits.Count; index++)
        {
            if (old.Exits[index] != next.Exits[index])
            {
                throw Refusal($"sojourn in {old.Info.Members[old.Exits[index].Member].Name}");
            }
        }

        for (int index = 0; index < old.DelayedHistories.Count; index++)
        {
            if (old.DelayedHistories[index].Sojourn != next.DelayedHistories[index].Sojourn)
            {
                throw Refusal($"delay in {old.DelayedHistories[index].Name}");
            }
        }

        foreach (KernelTable table in state.Histories.Tables)
        {
            foreach (AgeProfile weight in table.Set.Weights)
            {
                if (!table.Envelope.Agree(weight, weight with { System = changed.Model.System }))
                {
                    throw Refusal($"age weight in {weight.Name}");
                }
            }
        }
    }

    static ModelException Refusal(string what) =>
        new($"Change keeps the state and the ages, so it cannot take a different {what}. Use Restart.");
}
