import { BOUNDARY_FILES, BOUNDARY_KINDS, type BoundaryUpload, type FieldSet } from "../api/fields";
import { DropZone } from "../ui/FileInputs";
import { plural } from "../ui/format";
import { Checkbox, TextField } from "../ui/Inputs";

export const NO_UPLOAD: BoundaryUpload = {
  files: [],
  set: "",
  nameAttribute: "",
  crs: "",
  swapAxes: false,
  isPrivate: false,
  replaces: undefined,
};

interface Props {
  upload: BoundaryUpload;
  sets: FieldSet[];
  onChange: (upload: BoundaryUpload) => void;
}

const nameOf = (files: File[]): string => files[0]?.name.replace(/\.\w+$/, "") ?? "";

/** A name that was typed stays, and one that came from the last file goes with it. */
export function withFiles(upload: BoundaryUpload, files: File[]): BoundaryUpload {
  const isTyped = upload.set !== "" && upload.set !== nameOf(upload.files);
  return { ...upload, files, set: isTyped ? upload.set : nameOf(files) };
}

/** A boundary file, and how to save it as a set. */
export function BoundaryInputs({ upload, sets, onChange }: Props) {
  const change = (changes: Partial<BoundaryUpload>) => onChange({ ...upload, ...changes });
  const saved = sets.find(set => set.id === upload.set.trim());
  const staysPrivate = saved?.private === true;
  return (
    <>
      <DropZone
        title={upload.files.map(file => file.name).join(", ") || "Drop a boundary file"}
        accept={BOUNDARY_FILES}
        onFiles={files => onChange(withFiles(upload, files))}
      >
        {BOUNDARY_KINDS}
      </DropZone>
      {upload.files.length > 0 && (
        <>
          <div class="inline-form">
            <TextField label="Name of the set" value={upload.set} onChange={set => change({ set })} required />
            <TextField
              label="Attribute with field names"
              value={upload.nameAttribute}
              onChange={nameAttribute => change({ nameAttribute })}
              placeholder="name"
            />
            <TextField
              label="CRS, if the file has none"
              value={upload.crs}
              onChange={crs => change({ crs })}
              placeholder="EPSG:3794"
            />
          </div>
          <div class="choices">
            <Checkbox checked={upload.swapAxes} onChange={swapAxes => change({ swapAxes })}>
              Swap axes: the file has latitude first
            </Checkbox>
            <Checkbox
              checked={upload.isPrivate || staysPrivate}
              disabled={staysPrivate}
              onChange={isPrivate => change({ isPrivate })}
            >
              Keep the set private: its fields and reports need a key
            </Checkbox>
            {saved && (
              <Checkbox
                checked={upload.replaces === saved.id}
                onChange={on => change({ replaces: on ? saved.id : undefined })}
                required
              >
                Replace the saved set “{saved.id}” and its {plural(saved.field_count, "field")}
              </Checkbox>
            )}
          </div>
        </>
      )}
    </>
  );
}
