# Writes kagwene.csv: Kagwene Gorilla Sanctuary's nests and terrain, in cells of 100 m.
#
#     Rscript benchmarks/kagwene.R    # It needs R's package spatstat.geom.
#
# The data was collected by the Wildlife Conservation Society's Takamanda-Mone Landscape Project, and
# provided by Funwi-Gabga Neba. It is under the GPL, so the table is not in this repository.

suppressMessages(library(spatstat.geom))
data(gorillas, package = "spatstat.data")
raster <- gorillas.extra$elevation

# A cell's number is 1000 x its row + its column, from the rasters' south-west corner.
west <- raster$xrange[1]
south <- raster$yrange[1]
cell_of <- function(x, y) 1000 * floor((y - south) / 100) + floor((x - west) / 100)

pixels <- expand.grid(y = raster$yrow, x = raster$xcol)
known <- !is.na(as.vector(raster$v))
pixel_cells <- cell_of(pixels$x, pixels$y)[known]
cells <- sort(unique(pixel_cells))

# A cell has the mean of its pixels, or their commonest category.
by_cell <- function(map) {
  commonest <- function(categories) names(which.max(table(categories)))
  summarise <- if (is.factor(map$v)) commonest else function(numbers) round(mean(numbers), 1)
  as.vector(tapply(map$v[known], pixel_cells, summarise))
}

rows <- data.frame(
  x = west + 100 * (cells %% 1000 + 0.5),
  y = south + 100 * (cells %/% 1000 + 0.5),
  lapply(gorillas.extra, by_cell),
  nests = as.vector(table(factor(cell_of(gorillas$x, gorillas$y), levels = cells)))
)
rows <- rows[inside.owin(rows$x, rows$y, Window(gorillas)), ]  # By the cell's middle.
rows[c("x", "y")] <- round(rows[c("x", "y")], 1)
rows <- cbind(cell = paste0("c", seq_len(nrow(rows)) - 1), rows)
write.csv(rows, "kagwene.csv", row.names = FALSE, quote = FALSE)
