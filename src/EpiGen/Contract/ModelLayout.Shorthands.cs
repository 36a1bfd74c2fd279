namespace EpiGen.Contract;

// Declarations that save generated code from spelling out a loop or a check.
public sealed partial class ModelLayout
{
    const double TotalRounding = 1e-9;

    bool[] isTimed = [];

    /// <summary>
    /// Declares as timed those elements of a compartment that have been given a sojourn or a weighted history, and drops
    /// the initial ages of the others. The slots are those of the first element.
    /// </summary>
    public void TimedElements(int member, int inflowSlot, int discountSlot)
    {
        (int first, int count) = (SlotOf(member), Shape.CountOf(member));
        isTimed = isTimed.Length < CompartmentCount ? new bool[CompartmentCount] : isTimed;
        Array.Fill(isTimed, true);
        Array.Clear(isTimed, first, count);
        foreach (SojournExit exit in Exits)
        {
            isTimed[exit.Compartment] = true;
        }

        foreach (WeightedHistory history in WeightedHistories)
        {
            isTimed[history.Compartment] = true;
        }

        for (int element = 0; element < count; element++)
        {
            if (isTimed[first + element])
            {
                Timed(first + element, inflowSlot + element, discountSlot < 0 ? -1 : discountSlot + element);
            }
        }

        for (int place = InitialAgeShapes.Count - 1; place >= 0; place--)
        {
            if (!isTimed[InitialAgeShapes[place].Compartment])
            {
                InitialAgeShapes.RemoveAt(place);
            }
        }
    }

    /// <summary>A pulse at a single time.</summary>
    public void Pulse(int member, double time, int amountSlot, int slot, int count = 1) =>
        Pulse(member, [time], amountSlot, slot, count);

    /// <summary>Checks the sum of constant shares of which no end takes the rest.</summary>
    public void ShareTotal(int member, double total)
    {
        if (!(Math.Abs(total - 1) <= TotalRounding))
        {
            throw new ModelException(Text.Of(
                $"The shares of {Info.Members[member].Name} must sum to 1, as no end takes the rest, but sum to {total:G10}."));
        }
    }

    /// <summary>Refuses an instance of a derived class, whose overrides the equations would miss.</summary>
    public void RequireClass(IModel model, Type expected)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.GetType() != expected)
        {
            throw new ModelException(
                $"{model.GetType().Name} may override members that the equations of {Info.Name} were generated from. "
                + "Move [Model] to the derived class.");
        }
    }
}
