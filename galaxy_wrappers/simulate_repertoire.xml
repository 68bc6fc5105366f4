<tool id="gls_airr_simulate_repertoire" name="Simulate repertoire" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>makes B or T cell receptor reads from known alleles</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_2426"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_REFERENCE@
        simulate-repertoire --out-dir out --preset '$preset'
        #if 'table' not in str($extras).split(',')
            --no-truth-table
        #end if
        #if 'haplotype' in str($extras).split(',')
            --chromosomes
        #end if
        @REFERENCE@
        @SIMULATION_OPTIONS@
    ]]></command>
    <inputs>
        <param argument="--preset" type="select" label="Preset">
            <option value="sparse">One gene, with a known and a novel allele (sparse)</option>
            <option value="low-shm" selected="true">A whole repertoire, lightly mutated (low-shm)</option>
            <option value="high-shm">A whole repertoire, heavily mutated (high-shm)</option>
        </param>
        <expand macro="reference" help="The subject's alleles are drawn from it."/>
        <expand macro="simulation_options"/>
        <expand macro="extras">
            <option value="table" selected="true">True rearrangements (AIRR table)</option>
            <option value="j">True J alleles</option>
            <option value="whole">True V alleles at their full length</option>
            <option value="d">True D alleles</option>
            <option value="haplotype">True haplotype (this gives the subject two chromosomes)</option>
        </expand>
    </inputs>
    <outputs>
        <expand macro="extra" name="truth_haplotype" box="haplotype" format="tabular" file="truth_haplotype.tsv" label="true haplotype"/>
        <expand macro="extra" name="truth_d" box="d" format="fasta" file="truth_d.fasta" label="true D alleles"/>
        <expand macro="extra" name="truth_v_whole" box="whole" format="fasta" file="truth_v_whole.fasta" label="true V alleles, full length"/>
        <expand macro="extra" name="truth_j" box="j" format="fasta" file="truth_j.fasta" label="true J alleles"/>
        <expand macro="extra" name="truth_table" box="table" format="tabular.gz" file="truth.tsv.gz" label="true rearrangements"/>
        <expand macro="output" name="truth_v" format="fasta" file="truth_v.fasta" label="true V alleles"/>
        <expand macro="output" name="simulated_reads" format="fasta.gz" file="reads.fasta.gz" label="reads"/>
    </outputs>
    <tests>
        <test expect_num_outputs="5">
            <param name="preset" value="sparse"/>
            <section name="sample">
                <param name="reads" value="50"/>
            </section>
            <section name="known_alleles">
                <param name="v_names" value="IGHV1-2*02"/>
            </section>
            <section name="novel_alleles">
                <param name="snp_positions" value="234"/>
            </section>
            <param name="extras" value="table,j,whole"/>
            <output name="simulated_reads" ftype="fasta.gz" decompress="true">
                <assert_contents>
                    <has_line_matching expression="&gt;.*" n="50"/>
                </assert_contents>
            </output>
            <output name="truth_v">
                <assert_contents>
                    <has_line_matching expression="&gt;IGHV1-2\*02_.234. novel.*"/>
                    <has_line_matching expression="&gt;.*" n="2"/>
                </assert_contents>
            </output>
            <output name="truth_table" ftype="tabular.gz" decompress="true">
                <assert_contents>
                    <has_text text="v_call"/>
                    <has_n_lines n="51"/>
                </assert_contents>
            </output>
            <output name="truth_j">
                <assert_contents>
                    <has_text text="&gt;IGHJ"/>
                </assert_contents>
            </output>
            <output name="truth_v_whole">
                <assert_contents>
                    <has_text text="&gt;IGHV1-2*02"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="4">
            <section name="sample">
                <param name="reads" value="50"/>
            </section>
            <section name="chromosomes_and_junctions">
                <repeat name="choices">
                    <param name="deletions" value="IGHV1-8:2"/>
                    <param name="novel_d_snps" value="1"/>
                </repeat>
            </section>
            <param name="extras" value="d,haplotype"/>
            <output name="truth_haplotype">
                <assert_contents>
                    <has_line_matching expression="IGH\tIGHV1-8\tV\t1\tpresent\t.*"/>
                    <has_line_matching expression="IGH\tIGHV1-8\tV\t2\tdeleted\t.*"/>
                </assert_contents>
            </output>
            <output name="truth_d">
                <assert_contents>
                    <has_line_matching expression="&gt;IGHD.* novel .*" n="1"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <section name="sample">
                <param name="loci" value="IGX"/>
            </section>
            <expand macro="test_error" text="--loci takes IGH, IGK, IGL"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Draws a random subject from the reference, gives them some novel alleles, and makes their reads:
recombination, clones, somatic hypermutation and, if you wish, faults of the library. Use it to learn
what a sample like yours can show before you sequence it, or to test a method. The same options and
seed give the same reads.

**Inputs**

None. Choose a preset, and change any of its values in the sections below it.

**Outputs**

- **Reads**, as compressed FASTA.
- **True V alleles**: the subject's set.
- **True rearrangements**: an AIRR table that says how each read was made.
- **True haplotype**: the alleles of each chromosome, and the genes that it lacks.

**What comes next**

**Infer germline** on the reads, then **Compare sets** with the true V alleles.

@HELP_REFERENCE@
    ]]></help>
    <expand macro="citations"/>
</tool>
