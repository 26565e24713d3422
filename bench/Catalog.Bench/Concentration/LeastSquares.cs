namespace Catalog.Bench.Concentration;

/// <summary>Weighted least squares by its normal equations, from which an observation can be taken out again.</summary>
internal sealed class LeastSquares(int terms)
{
    /// <summary>A row for each term, with the right-hand side last.</summary>
    private readonly double[,] _equations = new double[terms, terms + 1];

    /// <summary>A negative weight takes the observation out.</summary>
    public void Add(double[] x, double y, double weight)
    {
        for (var row = 0; row < terms; row++)
        {
            for (var column = 0; column <= terms; column++)
            {
                _equations[row, column] += weight * x[row] * (column < terms ? x[column] : y);
            }
        }
    }

    /// <summary>The coefficients, by Gauss-Jordan elimination. Normal equations need no pivoting.</summary>
    public double[] Solve()
    {
        var equations = (double[,])_equations.Clone();
        for (var pivot = 0; pivot < terms; pivot++)
        {
            for (var row = 0; row < terms; row++)
            {
                var factor = row == pivot ? 0 : equations[row, pivot] / equations[pivot, pivot];
                for (var column = pivot; column <= terms; column++)
                {
                    equations[row, column] -= factor * equations[pivot, column];
                }
            }
        }

        return [.. Enumerable.Range(0, terms).Select(row => equations[row, terms] / equations[row, row])];
    }
}
