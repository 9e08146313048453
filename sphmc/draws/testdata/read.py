"""Prints Zarr exports as JSON, opened as arviz.from_zarr opens them."""
import json
import sys
import warnings

import xarray as xr
import zarr

warnings.simplefilter("error", RuntimeWarning)  # xarray's sign of bad consolidated metadata


def read(path):
    arrays = {}
    xr.open_zarr(path, chunks=None)
    for group, _ in zarr.open(path, mode="r").groups():
        data = xr.open_zarr(path, group=group, chunks=None)
        assert data.identical(xr.open_zarr(path, group=group, chunks=None, consolidated=False))
        assert data.attrs["inference_library"] == "spheremc"
        assert set(data.coords) == set(data.dims)
        for name, v in data.variables.items():
            arrays[f"{group}/{name}"] = {
                "Layout": " ".join([str(v.dtype), *v.dims]),
                "LongName": v.attrs.get("long_name", ""),
                "Values": " ".join(map(repr, v.values.astype(float).ravel().tolist())),
            }
    return arrays


json.dump([read(path) for path in sys.argv[1:]], sys.stdout)
