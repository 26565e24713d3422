using System.CommandLine;
using Catalog.Bench.Archive;
using Catalog.Bench.Concentration;
using Catalog.Bench.Estimating;
using Catalog.Bench.Exchange;
using Catalog.Bench.Fields;
using Catalog.Bench.Imaging;
using Catalog.Bench.Masks;
using Catalog.Bench.Search;
using Catalog.Bench.Tiles;

var bench = new RootCommand("Measures speed and memory, each against a baseline in the same run.")
{
    MasksBench.Create(),
    ConcentrationBench.Create(),
    SearchBench.Create(),
    FieldsBench.Create(),
    TilesBench.Create(),
    ImagingBench.Create(),
    EstimateBench.Create(),
    ArchiveBench.Create(),
    ParquetBench.Create(),
};

return await bench.Parse(args).InvokeAsync();
