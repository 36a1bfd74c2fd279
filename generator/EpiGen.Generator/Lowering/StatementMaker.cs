namespace EpiGen.Generator.Lowering;

/// <summary>Makes the statement that fills a table with a term, regrouped and lowered.</summary>
internal sealed class StatementMaker(InputSlots inputs, ProductGrouping products)
{
    public Expr Lower(Expr value, Expr guard) => inputs.Evaluating.Lower(products.Regroup(value), guard);

    /// <summary>Adds a statement to the evaluation.</summary>
    public void Evaluate(Table target, Expr[] indices, Expr value, Expr exists) =>
        inputs.Plan.Evaluation.Add(new(target, indices, Lower(value, exists)) { Guard = exists });

    /// <summary>Adds a statement to those of the outputs or of a pulse, and returns its new table.</summary>
    public Table Observe(List<Statement> statements, string name, Expr[] indices, Expr value, Expr exists)
    {
        Table slots = inputs.Plan.Add(name, Table.AxesOf(indices));
        Expr lowered = new TermLowering(inputs, statements).Lower(products.Regroup(value), exists);
        statements.Add(new(slots, indices, lowered) { Guard = exists });
        return slots;
    }
}
