using System.Text;
using Catalog.Domain.Text;
using Catalog.Infrastructure.Fetching;

namespace Catalog.Cli.Import;

/// <summary>What the user asked of one import.</summary>
internal sealed record ImportOptions(string Source, string Collection)
{
    public bool DryRun { get; init; }

    public bool Wait { get; init; }

    /// <summary>Send everything, whatever earlier runs have sent.</summary>
    public bool Force { get; init; }

    /// <summary>Keep the quality properties of exported Items.</summary>
    public bool Restore { get; init; } = true;

    public bool SkipImages { get; init; }

    public string? MaskFormat { get; init; }

    /// <summary>The mask's number or name in a stack or a NetCDF file.</summary>
    public string? MaskBand { get; init; }

    /// <summary>Whether rasters that no name explains are meant as masks.</summary>
    public bool SaysWhatMasksAre => MaskFormat is not null || MaskBand is not null;

    public Encoding? CodePage { get; init; }

    public DateOrder DateOrder { get; init; }

    public string? ReportPath { get; init; }

    /// <summary>The source when it is another catalog; null for a local path.</summary>
    public Uri? Address =>
        Uri.TryCreate(Source, UriKind.Absolute, out var address) && address.Scheme is "http" or "https" or "s3" ? address : null;

    /// <summary>The options that change what a file means, so that changing one sends the file again.</summary>
    public string Interpretation =>
        $"{Restore}|{SkipImages}|{MaskFormat}|{CodePage?.CodePage}{(MaskBand is null ? "" : $"|{MaskBand}")}";

    /// <summary>Places that links and hrefs may lead to, beside the source's own.</summary>
    public FetchSettings Fetch { get; init; } = new();
}
